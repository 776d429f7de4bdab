// What a loader has in place of the hooks that a component calls.
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { isNewClient, isTypedAsClient } from '../../analysis/queries/calls.ts'
import { getAllBindings, getTopLevelBindings, type Binding } from '../../analysis/scopes/bindings.ts'
import { getImport, resolveBinding, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import {
  contains,
  getCalleeName,
  getFunctionName,
  getReceiver,
  type Call,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { listParams } from '../routes/patterns.ts'
import type { Route } from '../routes/route.ts'
import { listContextKeys } from '../routes/tanstack.ts'
import { input, operand, record, text, unknown, type Scope, type Value } from './value.ts'

const ROUTER_PACKAGES: Record<Route['framework'], RegExp> = {
  tanstack: /^@tanstack\/react-(router|start)$/,
  'react-router': /^react-router(-dom)?$/,
  'next-app': /^next\/navigation$/,
  'next-pages': /^next\/router$/,
}

const TANSTACK_INPUTS: Record<string, string> = { useParams: 'params', useSearch: 'search', useRouteContext: 'context' }

/** React Router's search params. */
export const URL_SEARCH = operand('new URL(', input('request', 'url'), ').searchParams')

/** It gives way to a default of the app's own. */
export const OR_NULL = ' ?? null'

/** A page is given an object, in which a name that is repeated has a list. */
const NEXT_SEARCH: Value = {
  kind: 'record',
  get: () => unknown('is a `URLSearchParams`, which a page is not given'),
  call(method, name) {
    const key = name.kind === 'code' && name.node.type === 'Literal' && name.node.value
    return method === 'get' && typeof key === 'string'
      ? text(operand('[', input('searchParams', key), '].flat()[0]'), OR_NULL)
      : undefined
  },
}

/** Another package may have a hook of the same name. */
export function isRouterHook(hook: Call, { tree, route }: Scope): boolean {
  const receiver = getReceiver(hook)
  if (receiver) return route.framework === 'tanstack' && /Route/.test(getMakerName(tree, receiver))
  const binding = resolveBinding(tree, hook.callee)
  return !binding || ROUTER_PACKAGES[route.framework].test(getImport(binding)?.specifier ?? '')
}

function getMakerName(tree: SourceTree, value: Node): string {
  const made = resolveDefinition(tree, value)
  return (made.type === 'CallExpression' && (getCalleeName(made) ?? getCalleeName(made.callee))) || ''
}

/** Whether the loader is given this param. A layout's is not given those of the routes inside it. */
export function hasParam(name: string, { route }: Scope): boolean {
  return (
    route.framework === 'react-router' ||
    (route.pattern === undefined && !route.isNested) ||
    listParams(route).has(name)
  )
}

export function getRouterValue(name: string, hook: Call, scope: Scope): Value | undefined {
  const { framework, loader, takesInputs, isLayout } = scope.route
  if (!takesInputs) return undefined
  if (framework === 'tanstack') return TANSTACK_INPUTS[name] ? input(TANSTACK_INPUTS[name]) : undefined
  if (name === 'useParams') return input('params')
  if (name === 'useSearchParams' && framework === 'next-app')
    return isLayout ? unknown('reads the query string, which only a page is given') : NEXT_SEARCH
  if (name === 'useSearchParams' && framework === 'react-router' && hook.arguments.length === 0)
    return record({ 0: () => URL_SEARCH }, unknown('sets the search params'))
  if (name !== 'useRouter' || framework !== 'next-pages') return undefined
  const isStatic = loader && getFunctionName(loader) === 'getStaticProps'
  return record({ query: () => input(isStatic ? 'params' : 'query') }, unknown("is a part of the browser's router"))
}

const listMadeBy = memoizePerTree((tree, maker: string): Binding[] =>
  tree
    .mentioning(maker)
    .flatMap(getTopLevelBindings)
    .filter(({ declaration }) => {
      const made = declaration.type === 'VariableDeclarator' ? declaration.init : undefined
      return maker === 'QueryClient' ? isNewClient(tree, made) : getCalleeName(made) === maker
    }),
)

const nameOnly = ([binding, ...others]: Binding[]): Value | undefined =>
  binding && others.length === 0 ? { kind: 'name', binding } : undefined

function findInContext({ tree, route }: Scope, fits: (key: string, isClient: boolean) => boolean): Value | undefined {
  const found = route.framework === 'tanstack' && listContextKeys(tree, undefined).find((entry) => fits(...entry))
  return found ? input('context', found[0]) : undefined
}

/** The server's counterpart of `useTRPC()`. */
export function findTrpcProxy(scope: Scope): Value | undefined {
  return findInContext(scope, (key) => key === 'trpc') ?? nameOnly(listMadeBy(scope.tree, 'createTRPCOptionsProxy'))
}

/** The client that the loader is handed or makes, or the one that an app without a server shares. */
export function findGivenClient(scope: Scope): Value | undefined {
  const { tree, route } = scope
  const from = route.loader ?? route.site
  const isClient = (binding: Binding): boolean =>
    binding.name === 'queryClient' ||
    isTypedAsClient(binding) ||
    (binding.declaration.type === 'VariableDeclarator' && isNewClient(tree, binding.declaration.init))
  const inReach = getAllBindings(getFile(from)).filter(
    (binding) => isClient(binding) && (binding.scope === route.loader?.body || contains(binding.scope, from)),
  )
  const local = inReach.findLast((binding) => binding.scope.type !== 'Program')
  const own = local ? nameOnly([local]) : findInContext(scope, (key, isTyped) => isTyped || key === 'queryClient')
  if (own || route.getSide() === 'server') return own
  const isForServer = ({ id }: Binding): boolean => /[./]server[./]/.test(getFile(id).path.slice(tree.root.length))
  return nameOnly(inReach) ?? nameOnly(listMadeBy(tree, 'QueryClient').filter((binding) => !isForServer(binding)))
}
