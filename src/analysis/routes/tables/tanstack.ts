// A route of TanStack Router names its parent, in the app's own code and in the generated tree alike.
import type { Route } from '../../../core/routes.ts'
import type { SourceTree } from '../../modules/source-tree.ts'
import { resolveDefinition } from '../../scopes/definitions.ts'
import {
  getCalleeName,
  getCalls,
  getChainedCall,
  getDescendants,
  getProperty,
  getReceiver,
  getReturnValues,
  getStringValue,
  isFunction,
  type Call,
  type Node,
} from '../../syntax/ast.ts'
import { getFile } from '../../syntax/source-file.ts'
import { isRouteCall } from '../loader-data.ts'
import { joinPattern } from './table.ts'

const getOption = (call: Call, name: string): Node | undefined => getProperty(call.arguments[0], name)?.value

/** The call that gives a route its parent, or makes the root. Others, such as `lazy`, may follow it. */
function findRouteCall(tree: SourceTree, expression: Node | null | undefined): Call | undefined {
  const node = expression && resolveDefinition(tree, expression)
  if (node?.type !== 'CallExpression') return undefined
  return getOption(node, 'getParentRoute') || isRouteCall(node) ? node : findRouteCall(tree, getReceiver(node))
}

/** The route and its ancestors, from the root down. */
function getChain(tree: SourceTree, call: Call | undefined, below: Call[] = []): Call[] {
  if (!call || below.includes(call)) return below
  const getParent = getOption(call, 'getParentRoute')
  const parent = isFunction(getParent) ? findRouteCall(tree, getReturnValues(getParent)[0]) : undefined
  return getChain(tree, parent, [call, ...below])
}

/** The generated tree updates a route that the route's own file has made. */
function findDefinition(tree: SourceTree, call: Call): Call {
  return (getCalleeName(call) === 'update' && findRouteCall(tree, getReceiver(call))) || call
}

/** The files that `.lazy(() => import(…))` and its like add. */
function listLazyFiles(tree: SourceTree, call: Call): string[] {
  const chained = getChainedCall(call)
  if (!chained) return []
  const own = chained.arguments
    .flatMap((argument) => getDescendants(argument))
    .flatMap((node) => (node.type === 'ImportExpression' && getStringValue(node.source)) || [])
    .flatMap((specifier) => tree.resolve(specifier, getFile(call)) ?? [])
  return [...own, ...listLazyFiles(tree, chained)]
}

export function listTanStackRoutes(tree: SourceTree): Route[] {
  const getPath = (call: Call): string | undefined => {
    const path = getOption(call, 'path')
    return path && getStringValue(resolveDefinition(tree, path))
  }
  const chains = tree
    .mentioning('getParentRoute')
    .flatMap(({ program }) => getCalls(program))
    .filter((call) => getOption(call, 'getParentRoute') && getPath(call) !== undefined)
    .map((call) => getChain(tree, call))
    .sort((a, b) => a.length - b.length)
  const generatedRoots = chains.filter((chain) => getCalleeName(chain.at(-1)!) === 'update').map(([root]) => root)
  return chains.flatMap((chain) => {
    // Beside a generated tree, another root is that of a story or the like.
    if (generatedRoots.length > 0 && !generatedRoots.includes(chain[0])) return []
    const call = chain.at(-1)!
    const definition = findDefinition(tree, call)
    const lazy = listLazyFiles(tree, call)
    if (getOption(definition, 'server') && !getOption(definition, 'component') && lazy.length === 0) return []
    const { path, text } = getFile(definition)
    const isOnlyLazy = definition !== call && getFile(call).path === path && lazy.length > 0
    const modules = chain.flatMap((each) => [getFile(findDefinition(tree, each)).path, ...listLazyFiles(tree, each)])
    return {
      pattern: joinPattern(...chain.map(getPath)),
      ...(isOnlyLazy ? { file: lazy[0]! } : { file: path, line: text.slice(0, definition.start).split('\n').length }),
      modules: modules.filter((module) => !isOnlyLazy || module !== path),
    }
  })
}
