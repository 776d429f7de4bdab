// `dehydrate` is no method, so the probe sees which queries it took only where the app's use of it is wrapped.
import jsTokens from 'js-tokens'
import type MagicString from 'magic-string'
import type { Import } from './imports.ts'

export const COMMENT = String.raw`\/\/.*|\/\*[\s\S]*?\*\/`
const NAMED = /(?<=[{,]\s*)dehydrate(?:\s+as\s+([\w$]+))?(?=\s*[,}])\s*,?/
const NAMESPACE = /^import\b.*\*\s*as\s+([\w$]+)/s

export interface Target {
  source: MagicString
  /** An expression for the probe, which may be absent. */
  probe: string
  /** The transform's own import of the package. */
  namespace: string
}

/** A function is hoisted, so a cycle can call it before this module runs. From then on, a mock is still itself. */
function bind(name: string, { probe, namespace }: Target, original = `${namespace}.dehydrate`): string {
  const watched = `(${probe}?.watchDehydrate(${namespace}) ?? ${original})`
  return `function ${name}(...args){return ${watched}(...args)}${name} = ${watched};`
}

/** Where the code calls `name.dehydrate`. */
function findCalls(code: string, name: string): [start: number, end: number][] {
  let end = 0
  const tokens = [...jsTokens(code)]
    .map(({ type, value }) => ({ type, value, start: end, end: (end += value.length) }))
    .filter(({ type }) => !/Comment|WhiteSpace|LineTerminator/.test(type))
  return tokens.flatMap(({ start }, index): [number, number][] => {
    const isCall = [name, '.', 'dehydrate', '('].every((text, step) => tokens[index + step]?.value === text)
    return isCall && !/^\??\.$/.test(tokens[index - 1]?.value ?? '') ? [[start, tokens[index + 2]!.end]] : []
  })
}

function wrapCalls(name: string, helper: string, { source, probe, namespace }: Target): string {
  const calls = source.original.includes('dehydrate') ? findCalls(source.original, name) : []
  for (const [start, end] of calls)
    source.update(start, end, `${helper}(${name})${source.original.slice(start, end).replace(/./g, '')}`)
  // The name may be shadowed at a call.
  const watched = `owner.dehydrate === ${namespace}.dehydrate && ${probe}?.watchDehydrate(${namespace})`
  return calls.length > 0 ? `function ${helper}(owner){return ${watched} || owner.dehydrate.bind(owner)}` : ''
}

/** Rewrites one import or re-export, and returns the statements that put a watched `dehydrate` in its place. */
export function wrapDehydrate({ importStart, start }: Import, target: Target, exported: Set<string>): string {
  const { source, namespace } = target
  const local = `${namespace}Dehydrate${importStart}`
  const clause = source.original
    .slice(importStart, start)
    .replace(new RegExp(COMMENT, 'g'), (comment) => comment.replace(/./g, ' '))

  const owner = NAMESPACE.exec(clause)?.[1]
  if (owner) return wrapCalls(owner, local, target)
  if (/^export\s*\*\s*from/.test(clause) && source.original.startsWith('@tanstack/', start)) {
    if (exported.has('dehydrate')) return ''
    exported.add('dehydrate')
    return `${bind(local, target)}export { ${local} as dehydrate };`
  }

  const match = NAMED.exec(clause)
  if (!match) return ''
  const [text, name = 'dehydrate'] = match
  const isImport = clause.startsWith('import')
  const at = importStart + match.index
  source.update(at, at + text.length, (isImport ? `dehydrate as ${local},` : ' ') + text.replace(/./g, ''))
  return isImport ? bind(name, target, local) : `${bind(local, target)}export { ${local} as ${name} };`
}
