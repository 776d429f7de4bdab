// TanStack Router and Start, with file routes or code routes.
import { basename } from 'node:path'
import type { Side } from '../../core/facts/collector.ts'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { isNewClient } from '../../analysis/queries/calls.ts'
import { getFileRouteId, isRouteCall } from '../../analysis/routes/loader-data.ts'
import { resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getAncestors,
  getCalleeName,
  getCalls,
  getDescendants,
  getName,
  getProperty,
  getReceiver,
  getReturnValues,
  getStringValue,
  isFunction,
  unwrap,
  type Call,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import type { Role, Route } from './route.ts'

/** Pathless layouts and groups are no part of a URL, and nor is the `_` that takes a route out of a layout. */
const toPattern = (id: string): string => id.replaceAll(/\/[_(][^/]*|_(?=\/|$)/g, '')

function findCodeParent(tree: SourceTree, call: Call): Call | undefined {
  const getParent = resolveFunction(tree, getProperty(call.arguments[0], 'getParentRoute')?.value)
  const parent = getParent && getReturnValues(getParent)[0]
  const definition = parent && resolveDefinition(tree, parent)
  return isRouteCall(definition) ? definition : undefined
}

function getId(tree: SourceTree, call: Call, depth = 12): string | undefined {
  const fileId = getFileRouteId(call)
  if (fileId !== undefined) return fileId === '__root__' ? '' : fileId
  const [options, parent] = [call.arguments[0], findCodeParent(tree, call)]
  const above = parent && depth > 0 ? getId(tree, parent, depth - 1) : undefined
  const path = getProperty(options, 'path')
  const own = path ? getStringValue(path.value) : `_${getStringValue(getProperty(options, 'id')?.value)}`
  return above === undefined || own === undefined ? undefined : `${above}/${own}`
}

const isLazy = (call: Call): boolean => getCalleeName(call.callee) === 'createLazyFileRoute'

/** A project may also hold a tree of code routes, whose root is not that of the file routes. */
const rankCall = (call: Call): number => (isLazy(call) ? 2 : basename(getFile(call).path).startsWith('__root') ? 0 : 1)

/** The calls that define a file route: its own, and that of a `.lazy` file, which holds the component. */
const listCallsWithId = memoizePerTree((tree, id: string): Call[] =>
  [...new Set((id === '__root__' ? ['createRootRoute'] : [`${id}'`, `${id}"`]).flatMap(tree.mentioning))]
    .filter(({ text }) => /create\w*Route/.test(text))
    .flatMap(({ program }) => getDescendants(program, (node) => !isFunction(node)))
    .filter(isRouteCall)
    .filter((call) => getFileRouteId(call) === id)
    .sort((a, b) => rankCall(a) - rankCall(b)),
)

function listParents(tree: SourceTree, call: Call): Route[] | undefined {
  const id = getFileRouteId(call)
  if (id === '__root__') return []
  if (id === undefined) {
    const parent = getId(tree, call) === undefined ? undefined : getRoute(tree, findCodeParent(tree, call)!)
    const above = parent?.getParents()
    return above && [...above, parent!]
  }
  const ids = id.split('/').map((_, end, parts) => parts.slice(0, end).join('/'))
  return ['__root__', ...ids.filter(Boolean)]
    .flatMap((one) => listCallsWithId(tree, one).slice(0, 1))
    .map((one) => getRoute(tree, one))
}

/** Start runs a loader on the server too, unless the route or one above it opts out. */
function getSide(tree: SourceTree, route: Route): Side | undefined {
  const isOptedOut = ({ site }: Route): boolean => {
    const ssr = getProperty(site, 'ssr')?.value
    return ssr?.type === 'Literal' && ssr.value === false
  }
  if ([route, ...(route.getParents() ?? [])].some(isOptedOut)) return 'browser'
  const hasServer = ['@tanstack/react-start', 'setupRouterSsrQueryIntegration'].some(
    (name) => tree.mentioning(name).length > 0,
  )
  return hasServer ? 'server' : undefined
}

const getRoute = memoizePerTree((tree, call: Call): Route => {
  const [id, fileId] = [getId(tree, call), getFileRouteId(call)]
  const site = call.arguments[0] ? unwrap(call.arguments[0]) : call
  const written = getProperty(site, 'loader')?.value
  const hidden =
    site.type === 'ObjectExpression' ? site.properties.find(({ type }) => type === 'SpreadElement') : call.arguments[0]
  const findOption = (name: string): Node | undefined =>
    [call, ...(fileId ? listCallsWithId(tree, fileId).filter(isLazy) : [])].flatMap(
      (one) => getProperty(one.arguments[0], name)?.value ?? [],
    )[0]
  const route: Route = {
    framework: 'tanstack',
    site,
    pattern: id && toPattern(id),
    isLayout: !id?.endsWith('/'),
    loader: resolveFunction(tree, getProperty(written, 'handler')?.value ?? written),
    takesInputs: true,
    loaders: [written ?? hidden ?? []].flat(),
    component: findOption('component'),
    shell: findOption('shellComponent'),
    getSide: () => getSide(tree, route),
    getParents: () => listParents(tree, call),
  }
  return route
})

/** The route whose `component` or `loader` this node is. */
export function findTanstackRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  const nearest = getAncestors(node).find((above) => above.type === 'Property' || isFunction(above))
  const property = role === 'loader' && getName(nearest) === 'handler' ? nearest!.parent?.parent : nearest
  const holder = property && getName(property) === role ? property.parent?.parent : undefined
  if (!isRouteCall(holder)) return undefined
  const call = isLazy(holder) ? listCallsWithId(tree, getFileRouteId(holder) ?? '').find((one) => !isLazy(one)) : holder
  return call?.arguments[0] && getRoute(tree, call)
}

/** Whether a hook such as `Route.useLoaderData()` asks about this route, and not another. */
export function isAboutRoute(tree: SourceTree, hook: Call, { site }: Route): boolean {
  const owner = getReceiver(hook) && resolveDefinition(tree, getReceiver(hook)!)
  const named = owner?.type === 'CallExpression' ? owner.arguments[0] : getProperty(hook.arguments[0], 'from')?.value
  const meant = isRouteCall(owner) ? getId(tree, owner) : getStringValue(named)?.replace('__root__', '')
  const own = getId(tree, getAncestors(site).find(isRouteCall)!)
  return meant === undefined || meant.replaceAll('//', '/') === own?.replaceAll('//', '/')
}

/** The keys that the root route declares for the router's context, and those in what the router is given. */
export const listContextKeys = memoizePerTree((tree): [key: string, isClient: boolean][] => {
  const findCalls = (name: string): Call[] =>
    tree.mentioning(name).flatMap(({ program }) => getCalls(program).filter((call) => getCalleeName(call) === name))
  const declared = findCalls('createRootRouteWithContext').flatMap((call) => call.typeArguments?.params[0] ?? [])
  const given = findCalls('createRouter').flatMap((call) => getProperty(call.arguments[0], 'context')?.value ?? [])
  return getReachableCode(tree, [...declared, ...given]).flatMap((node): [string, boolean][] => {
    if (node.type === 'TSPropertySignature') return [[getName(node.key) ?? '', /\bQueryClient\W*$/.test(getText(node))]]
    return node.type === 'Property'
      ? [[getName(node) ?? '', isNewClient(tree, resolveDefinition(tree, node.value))]]
      : []
  })
})
