// Whether a loader may turn some visitors away. One that goes by the URL alone treats them all alike.
import { calleeName, nameOf, ownNodes, propertyOf, withProperties, type Fn, type Node } from './ast.ts'
import { bindingBehind, definitionOf, importOf, outsideName } from './definitions.ts'
import { effectsOf, effectsOfCall } from './effects.ts'
import { reachOf } from './reach.ts'
import { bindingOf } from './scope.ts'
import { BROWSER_GLOBALS } from './sides.ts'
import { textOf } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'
import { functionBehind } from './usages.ts'

const REDIRECTS = new Set<string | undefined>(['redirect', 'redirectDocument', 'replace', 'Response.redirect'])
const RESPONSES = new Set<string | undefined>(['Response', 'Response.json', 'data', 'json'])
const KNOWS_NO_VISITOR = /^(react-router(-dom)?|@tanstack\/[\w-]+-query)$/

/** Whether it takes no more of its arguments than the URL. */
function takesOnlyUrl({ params: [taken] }: Fn): boolean {
  if (!taken) return true
  const isUrl = (use: Node): boolean => /^request\.(url|signal)\b/.test(textOf(withProperties(use, taken)))
  const isOfUrl = (entry: Node): boolean =>
    entry.type === 'Property' &&
    (['params', 'url'].includes(nameOf(entry) ?? '') || Boolean(bindingOf(entry.value)?.references.every(isUrl)))
  return taken.type === 'ObjectPattern' && taken.properties.every(isOfUrl)
}

/** A package, the browser or a module's variable may know who is asking without being told. */
function mayKnowVisitor(tree: SourceTree, node: Node): boolean {
  if (node.type !== 'Identifier' || node.parent!.type.startsWith('TS')) return false
  const binding = bindingBehind(tree, node)
  if (!binding) return BROWSER_GLOBALS.has(outsideName(tree, node))
  const imported = importOf(binding)
  return imported
    ? !KNOWS_NO_VISITOR.test(imported.specifier)
    : binding.scope.type === 'Program' && binding.writes.length > 0
}

/** `harmless` are the statuses that refuse no one. */
function refuses(tree: SourceTree, node: Node, harmless = /^2\d\d$/): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false
  const name = outsideName(tree, node.callee)
  if (REDIRECTS.has(name)) return true
  if (RESPONSES.has(name)) {
    const init = node.arguments[1] && definitionOf(tree, node.arguments[1])
    const status = init?.type === 'ObjectExpression' ? propertyOf(init, 'status')?.value : init
    return status !== undefined && !harmless.test(textOf(definitionOf(tree, status)))
  }
  if (node.type === 'NewExpression' || functionBehind(tree, node.callee)) return false
  const isTold = node.arguments.some((given) => /^(request|context|args)$/.test(nameOf(given) ?? ''))
  return isTold && calleeName(node) !== 'fetch' && effectsOfCall(tree, node).throws !== 'no'
}

/** The first thing that may redirect or deny, in a loader that can tell its visitors apart. */
export function refusalIn(tree: SourceTree, loader: Fn, isInBrowser: boolean): Node | undefined {
  const code = reachOf(tree, [loader])
  if (!isInBrowser && takesOnlyUrl(loader)) {
    // Nearly every loader uses some package, so here a 404 is taken at its word.
    const mayKnow = code.some((node) => mayKnowVisitor(tree, node))
    return mayKnow ? code.find((node) => refuses(tree, node, /^(2\d\d|404)$/)) : undefined
  }
  const throws = (node: Node): boolean =>
    /^(Throw|Await|Call)/.test(node.type) && effectsOf(tree, node).throws === 'yes'
  return code.find((node) => refuses(tree, node)) ?? ownNodes(loader.body ?? loader).find(throws)
}
