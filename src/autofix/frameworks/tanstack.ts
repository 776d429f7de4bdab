// TanStack Router and Start, with file routes or code routes.
import { basename } from 'node:path'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { isNewClient } from '../../analysis/queries/calls.ts'
import { getFileRouteId, isRouteCall } from '../../analysis/routes/loader-data.ts'
import { resolveDefinition } from '../../analysis/scopes/definitions.ts'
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
import { refuse } from '../refusal.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { frameOf, loaderData } from '../trace/route.ts'
import { member, fetchResult } from '../trace/trace.ts'
import { membersOfType, typeOfValue } from '../trace/types.ts'
import { ABSENT, ARGUMENTS, blocked, input, type Frame, type Value } from '../trace/value.ts'
import { indentationAt } from '../write/layout.ts'
import { paramIn } from './patterns.ts'
import { clientInLoader, NO_CLIENT, sharedClient, type Role, type Route } from './route.ts'
import { addOption, searchAsDeps, type Options } from './tanstack-deps.ts'

const INPUT_OF_HOOK: Record<string, string> = { useParams: 'params', useSearch: 'search', useRouteContext: 'context' }

/** Stands for those of `createRootRoute()`, which can be a parent but is never edited. */
const NO_OPTIONS = { type: 'ObjectExpression', properties: [] } as unknown as Options

function toSegment(part: string): string[] {
  if (part.startsWith('_') || part.startsWith('(')) return []
  if (part === '$' || part.includes('{$}')) return ['*']
  const [, optional, name] = /(-?)\$([\w$]+?)_?(?:\}|$)/.exec(part) ?? []
  return [name ? `:${name}${optional ? '?' : ''}` : part.replace(/_$/, '')]
}

function codeParentOf(tree: SourceTree, call: Call): Call | undefined {
  const getParent = resolveFunction(tree, getProperty(call.arguments[0], 'getParentRoute')?.value)
  const parent = getParent && getReturnValues(getParent)[0]
  const definition = parent && resolveDefinition(tree, parent)
  return isRouteCall(definition) ? definition : undefined
}

function idOf(tree: SourceTree, call: Call, depth = 12): string | undefined {
  const fileId = getFileRouteId(call)
  if (fileId !== undefined) return fileId === '__root__' ? '' : fileId
  const options = call.arguments[0]
  const parent = codeParentOf(tree, call)
  const above = parent && depth > 0 ? idOf(tree, parent, depth - 1) : undefined
  const path = getProperty(options, 'path')
  const own = path ? getStringValue(path.value) : `_${getStringValue(getProperty(options, 'id')?.value)}`
  return above === undefined || own === undefined ? undefined : `${above}/${own}`
}

/** The calls that define a file route: its own, and that of a `.lazy` file, which holds the component. */
const callsWithId = memoizePerTree((tree, id: string): Call[] =>
  [...new Set((id === '__root__' ? ['createRootRoute'] : [`${id}'`, `${id}"`]).flatMap(tree.mentioning))]
    .filter(({ text }) => /create\w*Route/.test(text))
    .flatMap(({ program }) => getDescendants(program, (node) => !isFunction(node)))
    .filter(isRouteCall)
    .filter((call) => getFileRouteId(call) === id)
    .sort((a, b) => rankOf(a) - rankOf(b)),
)

/** A project may also hold a tree of code routes, whose root is not that of the file routes. */
function rankOf(call: Call): number {
  return isLazy(call) ? 2 : basename(getFile(call).path).startsWith('__root') ? 0 : 1
}

function isLazy(call: Call): boolean {
  return getCalleeName(call.callee) === 'createLazyFileRoute'
}

function parentsOf(tree: SourceTree, call: Call): Route[] | undefined {
  const id = getFileRouteId(call)
  if (id === '__root__') return []
  if (id === undefined) {
    const parent = idOf(tree, call) === undefined ? undefined : routeAt(tree, codeParentOf(tree, call)!)
    const above = parent?.parents()
    return above && [...above, parent!]
  }
  const ids = id.split('/').map((_, end, parts) => parts.slice(0, end).join('/'))
  const routes = ['__root__', ...ids.filter(Boolean)]
    .flatMap((one) => callsWithId(tree, one).slice(0, 1))
    .map((one) => routeAt(tree, one))
  return routes.includes(undefined) ? undefined : (routes as Route[])
}

function keysOfObject(tree: SourceTree, value: Node | null | undefined): [string, string][] {
  const node = value && resolveDefinition(tree, value)
  const maker = node?.type === 'CallExpression' && resolveFunction(tree, node.callee)
  const object = maker ? resolveDefinition(tree, getReturnValues(maker)[0] ?? maker) : node
  return (object?.type === 'ObjectExpression' ? object.properties : []).flatMap((entry): [string, string][] =>
    entry.type === 'SpreadElement'
      ? keysOfObject(tree, entry.argument)
      : [[getName(entry) ?? '', isNewClient(tree, resolveDefinition(tree, entry.value)) ? 'QueryClient' : '']],
  )
}

/** The keys of the router's context with their types, by what the root route declares and what the router is given. */
const contextKeys = memoizePerTree((tree): Map<string, string> => {
  const findCalls = (name: string): Call[] =>
    tree.mentioning(name).flatMap(({ program }) => getCalls(program).filter((call) => getCalleeName(call) === name))
  const type = findCalls('createRootRouteWithContext')[0]?.typeArguments?.params[0]
  const typed = [...membersOfType(tree, type)].map(([name, member]) => [name, getText(member.type)] as const)
  const given = findCalls('createRouter').flatMap((call) =>
    keysOfObject(tree, getProperty(call.arguments[0], 'context')?.value),
  )
  return new Map([...given, ...typed])
})

/** Start runs a loader on the server too, unless the route or one above it opts out. */
function sideOf(tree: SourceTree, route: Route): Route['side'] {
  const isOptedOut = ({ site }: Route): boolean => {
    const ssr = getProperty((site as Call).arguments[0], 'ssr')?.value
    return ssr?.type === 'Literal' && ssr.value === false
  }
  if ([route, ...(route.parents() ?? [])].some(isOptedOut)) return 'browser'
  return ['@tanstack/react-start', 'setupRouterSsrQueryIntegration'].some((name) => tree.mentioning(name).length > 0)
    ? 'server'
    : undefined
}

/** The type that `validateSearch` gives a search param. */
function searchType(options: Options, name: string, frame: Frame): string | undefined {
  const validator = getProperty(options, 'validateSearch')?.value
  const fn = resolveFunction(frame.tree, validator)
  const declared = fn?.returnType && membersOfType(frame.tree, fn.returnType.typeAnnotation).get(name)
  if (declared) return getText(declared.type) + (declared.isOptional ? ' | undefined' : '')
  const result = fn && fetchResult(fn, () => blocked('is not validated'), frame)
  return result && typeOfValue(member(result, name), frame)
}

function createRoute(tree: SourceTree, call: Call, options: Options): Route {
  const id = idOf(tree, call)
  const written = getProperty(options, 'loader')?.value
  const loader = resolveFunction(tree, getProperty(written, 'handler')?.value ?? written)
  const optionsOfTwins = (getFileRouteId(call) ? callsWithId(tree, getFileRouteId(call)!) : [call]).map(
    (one) => one.arguments[0],
  )
  const part = (name: string): Node | undefined =>
    optionsOfTwins.flatMap((one) => getProperty(one, name)?.value ?? [])[0]
  const inContext = (fits: (key: string, type: string) => boolean): Value | undefined => {
    const key = [...contextKeys(tree, undefined)].find(([name, type]) => fits(name, type))?.[0]
    return key === undefined ? undefined : member(input('context'), key)
  }
  const deps = (frame: Frame): Value => {
    const fn = resolveFunction(tree, getProperty(options, 'loaderDeps')?.value)
    return (fn && fetchResult(fn, () => ARGUMENTS, frame)) ?? input('deps')
  }
  const isAboutThisRoute = (hook: Call): boolean => {
    const owner = getReceiver(hook) && resolveDefinition(tree, getReceiver(hook)!)
    const named = owner?.type === 'CallExpression' ? owner.arguments[0] : getProperty(hook.arguments[0], 'from')?.value
    const meant = isRouteCall(owner) ? idOf(tree, owner) : getStringValue(named)?.replace('__root__', '')
    return owner === call || meant === undefined || meant.replaceAll('//', '/') === id?.replaceAll('//', '/')
  }
  const route: Route = {
    site: call,
    pattern: id?.split('/').flatMap(toSegment).join('/'),
    isLayout: !id?.endsWith('/'),
    loader,
    get side() {
      return sideOf(tree, route)
    },
    parts: {
      loaders: [written ?? options.properties.find(({ type }) => type === 'SpreadElement') ?? []].flat(),
      component: part('component'),
      shell: part('shellComponent'),
    },
    parents: () => parentsOf(tree, call),
    given: (frame) => [
      [loader, () => ({ kind: 'record', get: (name) => (name === 'deps' ? deps(frame) : input(name)) })],
    ],
    props: () => ABSENT,
    client: (frame) =>
      clientInLoader(frame) ??
      inContext((name, type) => type === 'QueryClient' || name === 'queryClient') ??
      sharedClient(frame) ??
      NO_CLIENT,
    fromContext: (key) => inContext((name) => name === key),
    hookValue(hook, name, frame) {
      if (name === 'useTRPC') return inContext((key) => key === 'trpc')
      let value = INPUT_OF_HOOK[name] ? input(INPUT_OF_HOOK[name]) : undefined
      if (name === 'useLoaderData' || name === 'useLoaderDeps') {
        if (!isAboutThisRoute(hook)) return blocked("comes from another route's loader")
        value = name === 'useLoaderData' ? loaderData(frame) : deps(frame)
      }
      const select = getProperty(hook.arguments[0], 'select')?.value
      const selector = resolveFunction(tree, select)
      return value && select ? selector && fetchResult(selector, () => value, frame) : value
    },
    typeOf(value, frame) {
      if (value.kind !== 'member' || value.object.kind !== 'member' || value.object.object.kind !== 'arguments')
        return undefined
      if (value.object.name === 'search') return searchType(options, value.name, frame)
      if (value.object.name !== 'params' || getProperty(options, 'params') || getProperty(options, 'parseParams'))
        return undefined
      return paramIn(route.pattern, value.name) === 'required' ? 'string' : 'string | undefined'
    },
    adapt(value, draft) {
      const isParam = value.kind === 'member' && fingerprint(tree, value.object) === fingerprint(tree, input('params'))
      if (isParam && id !== undefined && !paramIn(route.pattern, value.name))
        refuse(`\`${value.name}\` is a param of another route`)
      return searchAsDeps(value, options, frameOf(tree, route), draft)
    },
    newLoader(draft) {
      if (written || options.properties.some(({ type }) => type === 'SpreadElement'))
        refuse("the route's loader is made by other code")
      return {
        code: '() => {}',
        indentation: indentationAt(getFile(options), options.start) + draft.styleOf(getFile(options)).indent,
        insert: (code) => addOption(draft, options, `loader: ${code}`),
      }
    },
  }
  return route
}

const routeAt = memoizePerTree((tree, call: Call): Route | undefined => {
  const options = call.arguments[0] && unwrap(call.arguments[0])
  if (!options) return createRoute(tree, call, NO_OPTIONS)
  return options.type === 'ObjectExpression' ? createRoute(tree, call, options) : undefined
})

/** The route whose `component` or `loader` this node is. */
export function tanstackRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  const nearest = getAncestors(node).find((above) => above.type === 'Property' || isFunction(above))
  const property = role === 'loader' && getName(nearest) === 'handler' ? nearest!.parent?.parent : nearest
  const holder = property && getName(property) === role ? property.parent?.parent : undefined
  if (!isRouteCall(holder)) return undefined
  const call = isLazy(holder) ? callsWithId(tree, getFileRouteId(holder) ?? '').find((one) => !isLazy(one)) : holder
  return call?.arguments[0] && routeAt(tree, call)
}
