// TanStack Router and Start, with file routes or code routes.
import {
  ancestors,
  calleeName,
  descendants,
  isFunction,
  nameOf,
  propertyOf,
  receiverOf,
  returnedBy,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from '../../source/ast.ts'
import { definitionOf } from '../../source/definitions.ts'
import { fileRouteId, isRouteCall } from '../../source/loader-data.ts'
import { fileOf, textOf } from '../../source/source-file.ts'
import type { SourceTree } from '../../source/source-tree.ts'
import { functionBehind } from '../../source/usages.ts'
import { refuse } from '../refusal.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { member, resultOf } from '../trace/trace.ts'
import { membersOfType, typeOfValue } from '../trace/types.ts'
import { ABSENT, ARGUMENTS, blocked, input, type Frame, type Value } from '../trace/value.ts'
import { indentationAt } from '../write/layout.ts'
import { paramIn } from './patterns.ts'
import { clientInLoader, loaderData, NO_CLIENT, sharedClient, type Role, type Route } from './route.ts'
import { addOption, searchAsDeps, type Options } from './tanstack-deps.ts'

const INPUT_OF_HOOK: Record<string, string> = { useParams: 'params', useSearch: 'search', useRouteContext: 'context' }

function toSegment(part: string): string[] {
  if (part.startsWith('_') || part.startsWith('(')) return []
  if (part === '$' || part.includes('{$}')) return ['*']
  const [, optional, name] = /(-?)\$([\w$]+?)_?(?:\}|$)/.exec(part) ?? []
  return [name ? `:${name}${optional ? '?' : ''}` : part.replace(/_$/, '')]
}

function idOf(tree: SourceTree, call: Call, depth = 12): string | undefined {
  const fileId = fileRouteId(call)
  if (fileId !== undefined) return fileId === '__root__' ? '' : fileId
  const options = call.arguments[0]
  const getParent = functionBehind(tree, propertyOf(options, 'getParentRoute')?.value)
  const parent = getParent && returnedBy(getParent)[0]
  const definition = parent && definitionOf(tree, parent)
  const above = isRouteCall(definition) && depth > 0 ? idOf(tree, definition, depth - 1) : undefined
  const path = propertyOf(options, 'path')
  const own = path ? stringValue(path.value) : `_${stringValue(propertyOf(options, 'id')?.value)}`
  return above === undefined || own === undefined ? undefined : `${above}/${own}`
}

/** A `.lazy` file holds the component, and its namesake the loader. */
function eagerTwin(tree: SourceTree, lazy: Call): Call | undefined {
  const id = fileRouteId(lazy) ?? ''
  return tree
    .mentioning(id)
    .flatMap(({ program }) => descendants(program, (node) => !isFunction(node)))
    .filter(isRouteCall)
    .find((call) => calleeName(call.callee) === 'createFileRoute' && fileRouteId(call) === id)
}

/** The keys of the router's context, by the type that the root route declares or else by the router's options. */
function contextKeys(tree: SourceTree): Map<string, string> {
  const callsOf = (name: string): Call[] =>
    tree
      .mentioning(name)
      .flatMap(({ program }) => descendants(program).filter((node): node is Call => calleeName(node) === name))
  const type = callsOf('createRootRouteWithContext')[0]?.typeArguments?.params[0]
  const typed = type ? [...membersOfType(tree, type)].map(([name, { type }]) => [name, textOf(type)] as const) : []
  if (typed.length > 0) return new Map(typed)
  const context = callsOf('createRouter').flatMap((call) => propertyOf(call.arguments[0], 'context')?.value ?? [])[0]
  return new Map(
    context?.type === 'ObjectExpression' ? context.properties.map((entry) => [nameOf(entry) ?? '', '']) : [],
  )
}

/** The type that `validateSearch` gives a search param. */
function searchType(options: Options, name: string, frame: Frame): string | undefined {
  const validator = propertyOf(options, 'validateSearch')?.value
  const fn = functionBehind(frame.tree, validator)
  const declared = fn?.returnType && membersOfType(frame.tree, fn.returnType.typeAnnotation).get(name)
  if (declared) return textOf(declared.type) + (declared.isOptional ? ' | undefined' : '')
  const result = fn && resultOf(fn, () => blocked('is not validated'), frame)
  return result && typeOfValue(member(result, name), frame)
}

function createRoute(tree: SourceTree, call: Call, options: Options): Route {
  const id = idOf(tree, call)
  const written = propertyOf(options, 'loader')?.value
  const loader = functionBehind(tree, propertyOf(written, 'handler')?.value ?? written)
  let keys: Map<string, string> | undefined
  const inContext = (fits: (key: string, type: string) => boolean): Value | undefined => {
    const key = [...(keys ??= contextKeys(tree))].find(([name, type]) => fits(name, type))?.[0]
    return key === undefined ? undefined : member(input('context'), key)
  }
  const deps = (frame: Frame): Value => {
    const fn = functionBehind(tree, propertyOf(options, 'loaderDeps')?.value)
    return (fn && resultOf(fn, () => ARGUMENTS, frame)) ?? input('deps')
  }
  const isAboutThisRoute = (hook: Call): boolean => {
    const owner = receiverOf(hook) && definitionOf(tree, receiverOf(hook)!)
    const named = owner?.type === 'CallExpression' ? owner.arguments[0] : propertyOf(hook.arguments[0], 'from')?.value
    const meant = isRouteCall(owner) ? idOf(tree, owner) : stringValue(named)?.replace('__root__', '')
    return owner === call || meant === undefined || meant.replaceAll('//', '/') === id?.replaceAll('//', '/')
  }
  const route: Route = {
    site: call,
    pattern: id?.split('/').flatMap(toSegment).join('/'),
    isLayout: !id?.endsWith('/'),
    loader,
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
      const select = propertyOf(hook.arguments[0], 'select')?.value
      const selector = functionBehind(tree, select)
      return value && select ? selector && resultOf(selector, () => value, frame) : value
    },
    typeOf(value, frame) {
      if (value.kind !== 'member' || value.object.kind !== 'member' || value.object.object.kind !== 'arguments')
        return undefined
      if (value.object.name === 'search') return searchType(options, value.name, frame)
      if (value.object.name !== 'params' || propertyOf(options, 'params') || propertyOf(options, 'parseParams'))
        return undefined
      return paramIn(route, value.name) === 'required' ? 'string' : 'string | undefined'
    },
    adapt(value, draft) {
      const isParam = value.kind === 'member' && fingerprint(tree, value.object) === fingerprint(tree, input('params'))
      if (isParam && id !== undefined && !paramIn(route, value.name))
        refuse(`\`${value.name}\` is a param of another route`)
      return searchAsDeps(value, options, { tree, route, given: new Map() }, draft)
    },
    newLoader(draft) {
      if (written || options.properties.some(({ type }) => type === 'SpreadElement'))
        refuse("the route's loader is made by other code")
      return {
        code: '() => {}',
        indentation: indentationAt(fileOf(options), options.start) + draft.styleOf(fileOf(options)).indent,
        insert: (code) => addOption(draft, options, `loader: ${code}`),
      }
    },
  }
  return route
}

/** The route whose `component` or `loader` this node is. */
export function tanstackRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  const property = ancestors(node).find((above) => above.type === 'Property' || isFunction(above))
  const holder = property && nameOf(property) === role ? property.parent?.parent : undefined
  if (!isRouteCall(holder)) return undefined
  const call = calleeName(holder.callee) === 'createLazyFileRoute' ? eagerTwin(tree, holder) : holder
  const options = call?.arguments[0] && unwrap(call.arguments[0])
  return call && options?.type === 'ObjectExpression' ? createRoute(tree, call, options) : undefined
}
