// Whether a loader may turn some visitors away. One that goes by the URL alone treats them all alike.
import { BROWSER_GLOBALS } from '../effects/environment.ts'
import { getCallEffects, getEffects } from '../effects/side-effects.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { getBinding } from '../scopes/bindings.ts'
import { getExternalName, getImport, resolveBinding, resolveDefinition } from '../scopes/definitions.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import { resolveFunction } from '../scopes/usages.ts'
import { getCalleeName, getName, getOwnNodes, getProperty, getPropertyPath, type Fn, type Node } from '../syntax/ast.ts'
import { getText } from '../syntax/source-file.ts'

const REDIRECTS = new Set<string | undefined>(['redirect', 'redirectDocument', 'replace', 'Response.redirect'])
const RESPONSES = new Set<string | undefined>(['Response', 'Response.json', 'data', 'json'])
const KNOWS_NO_VISITOR = /^(react-router(-dom)?|@tanstack\/[\w-]+-query)$/

/** Whether it takes no more of its arguments than the URL. */
function takesOnlyUrl({ params: [taken] }: Fn): boolean {
  if (!taken) return true
  const isUrl = (use: Node): boolean => /^request\.(url|signal)\b/.test(getText(getPropertyPath(use, taken)))
  const isOfUrl = (entry: Node): boolean =>
    entry.type === 'Property' &&
    (['params', 'url'].includes(getName(entry) ?? '') || Boolean(getBinding(entry.value)?.references.every(isUrl)))
  return taken.type === 'ObjectPattern' && taken.properties.every(isOfUrl)
}

/** A package, the browser or a module's variable may know who is asking without being told. */
function mayKnowVisitor(tree: SourceTree, node: Node): boolean {
  if (node.type !== 'Identifier' || node.parent!.type.startsWith('TS')) return false
  const binding = resolveBinding(tree, node)
  if (!binding) return BROWSER_GLOBALS.has(getExternalName(tree, node))
  const imported = getImport(binding)
  return imported
    ? !KNOWS_NO_VISITOR.test(imported.specifier)
    : binding.scope.type === 'Program' && binding.writes.length > 0
}

/** `allowed` are the statuses that deny no one. */
function deniesAccess(tree: SourceTree, node: Node, allowed = /^2\d\d$/): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false
  const name = getExternalName(tree, node.callee)
  if (REDIRECTS.has(name)) return true
  if (RESPONSES.has(name)) {
    const init = node.arguments[1] && resolveDefinition(tree, node.arguments[1])
    const status = init?.type === 'ObjectExpression' ? getProperty(init, 'status')?.value : init
    return status !== undefined && !allowed.test(getText(resolveDefinition(tree, status)))
  }
  if (node.type === 'NewExpression' || resolveFunction(tree, node.callee)) return false
  const isTold = node.arguments.some((given) => /^(request|context|args)$/.test(getName(given) ?? ''))
  return isTold && getCalleeName(node) !== 'fetch' && getCallEffects(tree, node).throws !== 'no'
}

/** The first thing that may redirect or deny, in a loader that can tell its visitors apart. */
export function findGuard(tree: SourceTree, loader: Fn, isInBrowser: boolean): Node | undefined {
  const code = getReachableCode(tree, [loader])
  if (!isInBrowser && takesOnlyUrl(loader)) {
    // Nearly every loader uses some package, so here a 404 is taken at its word.
    const mayKnow = code.some((node) => mayKnowVisitor(tree, node))
    return mayKnow ? code.find((node) => deniesAccess(tree, node, /^(2\d\d|404)$/)) : undefined
  }
  const throws = (node: Node): boolean =>
    /^(Throw|Await|Call)/.test(node.type) && getEffects(tree, node).throws === 'yes'
  return code.find((node) => deniesAccess(tree, node)) ?? getOwnNodes(loader.body ?? loader).find(throws)
}
