import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { normalizeCode, pickKeyEntries } from '../../analysis/queries/identity.ts'
import type { Binding } from '../../analysis/scopes/bindings.ts'
import { getImport, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getDescendants, type Call, type Node } from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { ingredientsOf } from './built.ts'
import { holesIn } from './holes.ts'
import { entriesOf } from './options.ts'
import { trace, uncast } from './trace.ts'
import type { Value } from './value.ts'

function placeOf(node: Node): string {
  return JSON.stringify(`${getFile(node).path}@${node.start}`)
}

function identityOf(tree: SourceTree, binding: Binding): string {
  const definition = resolveDefinition(tree, binding.id)
  const imported = definition === binding.id && getImport(binding)
  if (!imported) return placeOf(definition)
  return JSON.stringify(
    `${tree.resolve(imported.specifier, getFile(definition)) ?? imported.specifier}#${imported.name}`,
  )
}

function spell(tree: SourceTree, cast: Value): string {
  const value = uncast(cast)
  switch (value.kind) {
    case 'code': {
      const { text } = getFile(value.node)
      const holes = holesIn(value.node, value.frame)
      const assertions = getDescendants(value.node).filter((node) => node.type === 'TSNonNullExpression')
      const cuts = [
        ...holes.map(({ node, value }) => {
          const key =
            node.parent?.type === 'Property' && node.parent.shorthand ? `${text.slice(node.start, node.end)}:` : ''
          return { start: node.start, end: node.end, text: key + spell(tree, value) }
        }),
        ...assertions.map(({ end }) => ({ start: end - 1, end, text: '' })),
      ].sort((a, b) => a.start - b.start)
      let [spelled, from] = ['', value.node.start]
      for (const cut of cuts)
        if (cut.start >= from) [spelled, from] = [spelled + text.slice(from, cut.start) + cut.text, cut.end]
      return spelled + text.slice(from, value.node.end)
    }
    case 'name':
      return identityOf(tree, value.binding)
    case 'member':
      return `${spell(tree, value.object)}.${value.name}`
    case 'item':
      return `item(${spell(tree, value.list)})`
    case 'data':
      return `data(${value.options ? queryFingerprint(tree, value.options) : placeOf(value.call!)})`
    case 'built':
      return `built(${ingredientsOf(value)
        .map((part) => spell(tree, part))
        .join()})`
    case 'template':
      return value.parts.map((part) => (typeof part === 'string' ? part : spell(tree, part))).join('')
    case 'blocked':
      return JSON.stringify(`${value.name} ${value.why}`)
    default:
      return value.kind
  }
}

/** The same text for two values that are computed alike, under whatever names. */
export function fingerprint(tree: SourceTree, value: Value): string {
  return normalizeCode(spell(tree, value))
}

/** The same text for two sets of options with the same key. */
export function queryFingerprint(tree: SourceTree, options: Value): string {
  return pickKeyEntries(entriesOf(options))
    .map(({ value }) => fingerprint(tree, value))
    .join()
}

/** The function that makes the options, which decides the type of their data. */
export function makerOf(tree: SourceTree, options: Value): string | undefined {
  const base = entriesOf(options).find(({ name }) => name === undefined)?.value
  const isCall = base?.kind === 'code' && base.node.type === 'CallExpression'
  return isCall ? fingerprint(tree, trace((base.node as Call).callee, base.frame)) : undefined
}
