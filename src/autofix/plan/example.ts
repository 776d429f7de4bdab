// The nearest prefetch that the app already makes, and the client that a route sends to the browser.
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import {
  isDehydration,
  listPrefetches,
  listPrefetchingFunctions,
  type Prefetch,
} from '../../analysis/queries/prefetches.ts'
import { countSharedFolders } from '../../analysis/routes/examples.ts'
import { getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getEnclosingFunction,
  getOwnNodes,
  getReceiver,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { listLoadedRoutes } from '../routes/find.ts'
import type { Route } from '../routes/route.ts'
import { getPackageName } from './guards.ts'
import { findGivenClient } from './inputs.ts'
import { createScope, trace } from './trace.ts'
import type { Scope, Value } from './value.ts'

export interface Example extends Prefetch {
  scope: Scope
}

export interface Boundary {
  element: NodeOfType<'JSXElement'>
  /** The tag of a component that takes the state itself, so that the page need not. */
  wrapper?: Node
}

const listRoutesWithLoader = memoizePerTree((tree): Route[] =>
  listPrefetchingFunctions(tree, undefined)
    .filter((fn) => !getEnclosingFunction(fn))
    .flatMap((fn) => listLoadedRoutes(tree, fn).slice(0, 1)),
)

/** The route itself, then its layouts, then the others of its kind from the nearest folder outwards. */
export function listModels({ tree, route }: Scope): Route[] {
  const countShared = ({ site }: Route): number => countSharedFolders(getFile(site).path, getFile(route.site).path)
  const others = listRoutesWithLoader(tree, undefined).toSorted((a, b) => countShared(b) - countShared(a))
  const alike = [...(route.getParents() ?? []).toReversed(), ...others].filter(
    (one) => one.framework === route.framework && one.getSide() === route.getSide(),
  )
  return [...new Set([route, ...alike])].filter(({ loader }) => loader)
}

/** Of one loader's, the last comes first, since the new one goes after it. */
export function listExamples(scope: Scope): Example[] {
  return listModels(scope).flatMap((route) =>
    listPrefetches(scope.tree, route.loader!.body)
      .toReversed()
      .map((prefetch) => ({ ...prefetch, scope: createScope(scope.tree, route) })),
  )
}

export function findDehydratedClient(tree: SourceTree, fn: Fn | undefined): Node | undefined {
  return (fn?.body ? getOwnNodes(fn.body) : []).findLast((node) => isDehydration(tree, node))?.arguments[0]
}

/** What a function gives when nothing has made it leave early. */
export function getLastResult({ body }: Fn): Node | undefined {
  if (body?.type !== 'BlockStatement') return body ?? undefined
  const last = body.body.at(-1)
  return (last?.type === 'ReturnStatement' && last.argument) || undefined
}

/** The elements of a Server Component's last result that hydrate, outermost first. */
export function listBoundaries(tree: SourceTree, component: Fn): Boundary[] {
  const result = getLastResult(component)
  return (result ? getOwnNodes(result) : []).flatMap((element): Boundary[] => {
    if (element.type !== 'JSXElement') return []
    const { name } = element.openingElement
    if (getPackageName(tree, name) === 'HydrateClient' || findDehydratedClient(tree, resolveFunction(tree, name)))
      return element.children.length > 0 ? [{ element, wrapper: name }] : []
    const isGivenState = getOwnNodes(element.openingElement).some((node) =>
      isDehydration(tree, resolveDefinition(tree, node)),
    )
    return isGivenState || /^(HydrationBoundary|Hydrate)$/.test(getExternalName(tree, name) ?? '') ? [{ element }] : []
  })
}

/** A wrapper can dehydrate what a page prefetched only if both are given the request's one client. */
export function findRequestClient(wrapper: Node | undefined, scope: Scope): Value | undefined {
  const { tree } = scope
  const given = findDehydratedClient(tree, resolveFunction(tree, wrapper))
  const call = given && resolveDefinition(tree, given)
  const getter =
    call?.type === 'CallExpression' && call.arguments.length === 0 ? resolveDefinition(tree, call.callee) : undefined
  return getter?.type === 'CallExpression' && getExternalName(tree, getter.callee) === 'cache'
    ? trace(call!, scope)
    : undefined
}

/** The client that a route's loader shows: it dehydrates it, prefetches with it, or is handed it. */
export function findClient(scope: Scope): Value | undefined {
  const { tree, route } = scope
  const direct = listPrefetches(tree, route.loader?.body).findLast(({ kind }) => kind === 'method')
  const shown = findDehydratedClient(tree, route.loader) ?? (direct && getReceiver(direct.call))
  return shown ? trace(shown, scope) : findGivenClient(scope)
}
