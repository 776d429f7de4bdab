// A function that is no method, such as `dehydrate`, can be watched only where the app's use of it is wrapped.
import jsTokens from 'js-tokens'
import type MagicString from 'magic-string'
import type { Import } from './imports.ts'

export const COMMENT = String.raw`\/\/.*|\/\*[\s\S]*?\*\/`
const NAMESPACE = /^import\b.*\*\s*as\s+([\w$]+)/s

export interface Target {
  source: MagicString
  /** An expression for the probe, which may be absent. */
  probe: string
  /** The transform's own import of the package. */
  namespace: string
  /** The export to wrap. */
  name: string
}

const keepLineBreaks = (text: string): string => text.replace(/./g, '')

/** A function is hoisted, so a cycle can call it before this module runs. From then on, a mock is still itself. */
function bind(local: string, { probe, namespace, name }: Target, original = `${namespace}.${name}`): string {
  const watched = `(${probe}?.wrap(${namespace}, "${name}") ?? ${original})`
  return `function ${local}(...args){return ${watched}(...args)}${local} = ${watched};`
}

/** Where the code calls `owner.name`, or passes it to a call, as compiled JSX does. */
function findUses(code: string, owner: string, name: string): [start: number, end: number][] {
  let end = 0
  const tokens = [...jsTokens(code)]
    .map(({ type, value }) => ({ type, value, start: end, end: (end += value.length) }))
    .filter(({ type }) => !/Comment|WhiteSpace|LineTerminator/.test(type))
  return tokens.flatMap(({ start }, index): [number, number][] => {
    const [before = '', after = ''] = [tokens[index - 1]?.value, tokens[index + 3]?.value]
    const isMember = [owner, '.', name].every((text, step) => tokens[index + step]?.value === text)
    return isMember && /^[(,]$/.test(after) && !/^\??\.$/.test(before) ? [[start, tokens[index + 2]!.end]] : []
  })
}

function wrapMembers(owner: string, helper: string, { source, probe, namespace, name }: Target): string {
  const uses = findUses(source.original, owner, name)
  for (const [start, end] of uses)
    source.update(start, end, `${helper}(${owner})${keepLineBreaks(source.original.slice(start, end))}`)
  // The owner's name may be shadowed at a use.
  const watched = `owner.${name} === ${namespace}.${name} && ${probe}?.wrap(${namespace}, "${name}")`
  const original = `(owner.${name}?.bind?.(owner) ?? owner.${name})`
  return uses.length > 0 ? `function ${helper}(owner){return ${watched} || ${original}}` : ''
}

/** Rewrites one import or re-export, and returns the statements that put a watched export in its place. */
export function wrapExport({ importStart, start }: Import, target: Target, exported: Set<string>): string {
  const { source, namespace, name } = target
  const local = `${namespace}_${name}${importStart}`
  const clause = source.original
    .slice(importStart, start)
    .replace(new RegExp(COMMENT, 'g'), (comment) => comment.replace(/./g, ' '))

  const owner = NAMESPACE.exec(clause)?.[1]
  if (owner) return source.original.includes(name) ? wrapMembers(owner, local, target) : ''
  if (/^export\s*\*\s*from/.test(clause) && !source.original.startsWith('react-query', start)) {
    if (exported.has(name)) return ''
    exported.add(name)
    return `${bind(local, target)}export { ${local} as ${name} };`
  }

  const match = new RegExp(String.raw`(?<=[{,]\s*)${name}(?:\s+as\s+([\w$]+))?(?=\s*[,}])\s*,?`).exec(clause)
  if (!match) return ''
  const [text, alias = name] = match
  const isImport = clause.startsWith('import')
  const at = importStart + match.index
  source.update(at, at + text.length, (isImport ? `${name} as ${local},` : ' ') + keepLineBreaks(text))
  return isImport ? bind(alias, target, local) : `${bind(local, target)}export { ${local} as ${alias} };`
}
