// A missing prefetch, as plain data: what to call, on which client, and what the route lacks for that.
import { isDropped } from '../../analysis/queries/prefetches.ts'
import { findBoundary } from '../../analysis/routes/hydration-boundary.ts'
import { getHookName } from '../../analysis/queries/calls.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import {
  contains,
  getCalleeName,
  getEnclosingFunction,
  getName,
  getOwnNodes,
  unwrap,
  type Fn,
} from '../../analysis/syntax/ast.ts'
import { refuse } from '../refusal.ts'
import {
  findClient,
  findDehydratedClient,
  findRequestClient,
  getLastResult,
  listBoundaries,
  listExamples,
  listModels,
  type Example,
} from './example.ts'
import { listParts } from './print.ts'
import type { Read } from './reads.ts'
import { createScope } from './trace.ts'
import type { Scope, Value } from './value.ts'

/** What an edit makes, for a route that sends no state yet. */
export interface Setup {
  /** How another route makes its client. Absent where none does, and where a helper has its own. */
  client?: Value
  /** The app's own boundary, which takes the state itself. */
  wrapper?: Value
  /** The key of a new loader's result that holds the state, unless the result is the state. */
  stateKey?: string
}

export interface Addition {
  scope: Scope
  reads: Read[]
  example?: Example
  /** Absent where the example is a helper, and where `setup` makes one. */
  client?: Value
  setup?: Setup
  isAwaited: boolean
  /** The name of the client's method that the app prefetches with. */
  method?: string
}

/** What a value is made of, in terms that hold in another route too. */
function toPortable(value: Value | undefined): Value | undefined {
  const held = value?.kind === 'name' && value.binding.scope.type !== 'Program' ? value.value : value
  const isOwn = (part: Value): boolean =>
    part.kind === 'unknown' || (part.kind === 'name' && part.binding.scope.type !== 'Program')
  return held && !listParts(held).some(isOwn) ? held : undefined
}

function planLoader(scope: Scope): Setup {
  const { tree } = scope
  for (const model of listModels(scope).filter(({ shell, isLayout }) => !shell && !isLayout)) {
    const [given, result] = [findDehydratedClient(tree, model.loader), getLastResult(model.loader!)]
    const [client, state] = [toPortable(given && findClient(createScope(tree, model))), given?.parent]
    const isInResult = result && state && [state, state.parent?.parent].includes(unwrap(result))
    // A page that hydrates its own state would have to be split in two.
    if (client && isInResult && !findBoundary(model.site))
      return { client, stateKey: state === unwrap(result) ? undefined : getName(state.parent) }
  }
  return refuse('the route has no loader, and no other route shows one that is enough to send its state')
}

function planBoundary(scope: Scope, page: Fn): Setup {
  const { tree, route } = scope
  if (route.isLayout) refuse('the layout has no boundary, and a new one may lie outside its provider')
  for (const model of listModels(scope).filter(({ loader }) => loader !== page)) {
    const [[boundary], inModel] = [listBoundaries(tree, model.loader!), createScope(tree, model)]
    const binding = boundary?.wrapper && getBinding(boundary.wrapper)
    const client = toPortable(findClient(inModel))
    if (binding)
      return { wrapper: { kind: 'name', binding }, client: client ?? findRequestClient(boundary.wrapper, inModel) }
    if (boundary && client) return { client }
  }
  return {}
}

/** A hook outside the page is out of reach of the page's boundary. The layout's must take the state of the whole request. */
function findLayoutClient(scope: Scope, reads: Read[]): Value | undefined {
  const { entry } = reads[0]!
  const boundaries = listBoundaries(scope.tree, getEnclosingFunction(entry)!)
  const wrapper =
    boundaries.find(({ element }) => contains(element, entry))?.wrapper ??
    refuse('the layout renders the hook only for some paths, and is not seen to send what a page prefetches')
  if (!reads.every(({ suspends }) => suspends))
    refuse(
      'the layout renders the hook and does not wait for the page, so hydration would fail whenever the data comes late. Read it with `useSuspenseQuery` first',
    )
  return findRequestClient(wrapper, scope)
}

/** The client whose state reaches the hook, or what the route needs to have one. */
function planClient(scope: Scope, reads: Read[]): Pick<Addition, 'client' | 'setup'> {
  const { tree, route } = scope
  const { framework, loader, site } = route
  const { entry } = reads[0]!
  if (framework === 'next-pages' && route.isLayout)
    refuse('`_app` renders the hook on every page, and has no loader of its own')
  if (!loader && route.loaders.length > 0) refuse("the route's loader is made by other code")
  if (framework === 'next-pages' && !findDehydratedClient(tree, loader))
    refuse('the page is not seen to send a state in its props')
  if (framework === 'react-router' && !loader && site.type === 'Program') return { setup: planLoader(scope) }
  if (framework !== 'next-app') return { client: findClient(scope) }
  if (!loader)
    refuse("the route's own file says `'use client'`. Move its content to a component, and prefetch in what remains")
  const hook = getOwnNodes(loader.body!).find((node) => node.type === 'CallExpression' && getHookName(node))
  if (hook && !loader.async) refuse(`the component calls \`${getCalleeName(hook)}\`, and so cannot be async`)
  if (!contains(loader, entry)) return { client: findLayoutClient(scope, reads) }
  const [result, boundaries] = [getLastResult(loader), listBoundaries(tree, loader)]
  if (!result || !contains(result, entry)) refuse('the hook does not render in the last result of the component')
  if (boundaries.length === 0) return { setup: planBoundary(scope, loader) }
  const around =
    boundaries.find(({ element }) => contains(element, entry)) ??
    refuse('the hook renders outside the boundary that this component hydrates')
  return { client: findClient(scope) ?? findRequestClient(around.wrapper, scope) }
}

function canFollow(example: Example, { route, tree }: Scope, reads: Read[], setup: Setup | undefined): boolean {
  const { kind, inner, call, options, scope } = example
  if (reads.some(({ procedure }) => (procedure !== undefined) !== (kind === 'procedure'))) return false
  if (kind === 'method') return true
  // A helper has a client of its own, which is not the one that this route dehydrates itself.
  const isForeign = scope.route !== route
  if (isForeign && (findDehydratedClient(tree, route.loader) || (setup && !setup.wrapper))) return false
  if (kind === 'procedure') return true
  const takes = ({ isInfinite }: Read): boolean =>
    inner.some((one) => /infinite/i.test(getCalleeName(one)!) === isInfinite)
  const isGivenMore =
    isForeign &&
    call.arguments.some((argument) => argument !== options && !toPortable({ kind: 'code', node: argument, scope }))
  return example.isQuiet && reads.every(takes) && !isGivenMore
}

export function planAddition(scope: Scope, reads: Read[], hasServer: boolean): Addition {
  const { route } = scope
  const { client, setup } = planClient(scope, reads)
  const examples = listExamples(scope)
  // A server renders a plain hook's data only if that has come by then.
  const mayStream = (!hasServer && route.getSide() !== 'server') || reads.every(({ suspends }) => suspends)
  const hasClient = client ?? (setup && (setup.client ?? !setup.wrapper))
  const example = examples.find(
    (one) =>
      (mayStream || !one.neverWaits) && canFollow(one, scope, reads, setup) && (hasClient || one.kind !== 'method'),
  )
  if (!example && reads[0]!.procedure)
    refuse("the hook is tRPC's own, and no route shows its counterpart on the server")
  if (!example && !hasClient) refuse("`QueryClient` is not within the loader's reach")
  const siblings = examples.filter((one) => one.scope.route === example?.scope.route)
  const streams =
    example &&
    (example.neverWaits || (mayStream && (!setup || setup.wrapper) && siblings.some(({ call }) => isDropped(call))))
  const method = getCalleeName((example ?? examples[0])?.inner[0])
  return { scope, reads, method, example, client, setup, isAwaited: !streams }
}
