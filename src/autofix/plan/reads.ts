// What a hook reads on the page, and on which route.
import { groupBy } from '../../core/group-by.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getHookName, isQueryHook } from '../../analysis/queries/calls.ts'
import { getProcedure } from '../../analysis/queries/identity.ts'
import { listPrefetches } from '../../analysis/queries/prefetches.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { getEnclosingFunction, getName, getReceiver, type Call, type Node } from '../../analysis/syntax/ast.ts'
import { refuse } from '../refusal.ts'
import { listLoadedRoutes, listRenderPaths, type RenderPath } from '../routes/find.ts'
import { findNextPage } from '../routes/next.ts'
import { filterByUrl } from '../routes/patterns.ts'
import type { Route } from '../routes/route.ts'
import { nameFile } from '../wording.ts'
import { addTest, descend, type Conditions } from './conditions.ts'
import { describeKey, describeSeenKey, identifyQuery, listOptions, mayMatch, type Entry } from './options.ts'
import { identifyValue } from './print.ts'
import type { Subject } from './subject.ts'
import { createScope, getConstant, member, trace, traceArguments, uncast } from './trace.ts'
import { operand, unknown, type Scope, type Value } from './value.ts'

/** A query that a route's first render reads. */
export interface Read extends Conditions {
  scope: Scope
  /** For a procedure, its input. */
  options: Value
  /** The path of one of tRPC's own hooks, such as `['post', 'byId']`. */
  procedure?: string[]
  /** What a package makes the options from, where the app does not write them. */
  inputs?: Value[]
  /** All of its options that can be read. One without a name stands for the rest. */
  settings: Entry[]
  isInfinite: boolean
  suspends: boolean
  /** The call or element in the route's component that leads to it. */
  entry: Node
}

/** The shortest ways to a hook come first. The rest are mostly menus and dialogs. */
const MAX_PATHS = 12

/** tRPC makes the key and the function, and takes the other options second. */
export function listSettings(options: Value, scope: Scope): Entry[] {
  return listOptions(options, scope).flatMap((entry) => {
    const { name, value } = entry
    const isProcedure = name === undefined && value.kind === 'code' && getProcedure(value.node)
    return isProcedure ? listOptions(traceArguments(value.node as Call, value.scope)(1), scope) : entry
  })
}

function listQueries(hook: Call, scope: Scope): Pick<Read, 'options' | 'procedure' | 'inputs' | 'settings'>[] {
  const [name, given, receiver] = [getHookName(hook)!, traceArguments(hook, scope), getReceiver(hook)]
  if (!isQueryHook(scope.tree, hook)) {
    const procedure = getProcedure(hook)?.path
    if (procedure) return [{ options: given(0), procedure, inputs: [given(0)], settings: listOptions(given(1), scope) }]
    const inputs = [0, 1, 2].map(given).filter(({ kind }) => kind !== 'absent')
    // openapi-react-query takes a method, a path and the rest of the request.
    if (!receiver || name.includes('Infinite') || getConstant(given(0))?.value !== 'get')
      refuse("the hook's options are made inside a package")
    const list = inputs.flatMap((one, index) => (index === 0 ? [one] : [', ', one]))
    return [
      {
        options: operand(trace(receiver, scope), '.queryOptions(', ...list, ')'),
        inputs,
        settings: listOptions(given(3), scope),
      },
    ]
  }
  if (given(1).kind !== 'absent') refuse('the hook is given more than its options')
  const list = name.endsWith('Queries') ? uncast(member(given(0), 'queries')) : undefined
  const elements =
    list?.kind === 'code' &&
    list.node.type === 'ArrayExpression' &&
    list.node.elements.map((one) =>
      one && one.type !== 'SpreadElement' ? trace(one, list.scope) : unknown('is not written out', 'queries'),
    )
  return (list ? elements || [unknown('is not written out', 'queries')] : [given(0)]).map((options) => ({
    options,
    settings: listSettings(options, scope),
  }))
}

function listReads(start: Scope, path: RenderPath): Read[] {
  const { scope, ...around } = descend(start, path)
  const hook = path.sites[0] as Call
  const name = getHookName(hook)!
  return listQueries(hook, scope).flatMap((query) => {
    const own: Conditions = { ...around, tests: [...around.tests], gates: [...around.gates] }
    const enabled = query.settings.findLast((entry) => entry.name === 'enabled')?.value
    const suspends = name.includes('Suspense')
    // A prefetch ignores `enabled`, so the loader has to ask for itself.
    if (enabled && enabled.kind !== 'absent' && !suspends)
      addTest(own, enabled.kind === 'code' ? enabled.node : hook, enabled, true, scope)
    return own.isNever
      ? []
      : { ...query, ...own, scope, suspends, isInfinite: name.includes('Infinite'), entry: path.sites.at(-1)! }
  })
}

const countObstacles = ({ gates, tests }: Read): number => gates.length * 100 + tests.length

/** The reads that were seen and that the loader lacks, each by its plainest way. */
function listMissing({ tree, queries }: Subject, route: Route, paths: RenderPath[], replaced?: Node): Read[] {
  const scope = createScope(tree, route)
  const fetched = listPrefetches(tree, route.loader?.body).flatMap(({ call, options }) =>
    call === replaced
      ? []
      : options
        ? identifyQuery(tree, trace(options, scope))
        : getProcedure(call)!.path.join() + identifyValue(tree, traceArguments(call, scope)(0)),
  )
  const identify = ({ procedure, options }: Read): string =>
    procedure ? procedure.join() + identifyValue(tree, options) : identifyQuery(tree, options)
  const wasSeen = (read: Read): boolean =>
    queries.length === 0 ||
    read.inputs !== undefined ||
    queries.some(({ key }) => mayMatch(describeKey(read.options, read.scope), describeSeenKey(key)))
  const reads = paths
    .slice(0, MAX_PATHS)
    .flatMap((path) => listReads(scope, path))
    .filter((read) => wasSeen(read) && !fetched.includes(identify(read)))
  return [...groupBy(reads, identify).values()].map(
    (ways) => ways.toSorted((a, b) => countObstacles(a) - countObstacles(b))[0]!,
  )
}

function dependsOnPath(tree: SourceTree, reads: Read[]): boolean {
  const gates = reads.flatMap((read) => read.gates)
  return getReachableCode(tree, gates, (part) => Boolean(getEnclosingFunction(part))).some((node) =>
    /^(usePathname|pathname)$/.test(getName(node) ?? ''),
  )
}

/** `replaced` is a prefetch that does not count, because it is about to be rewritten. */
export function findReads(subject: Subject, replaced?: Node): { route: Route; reads: Read[] } {
  const { tree, url, judgement, calls } = subject
  const [hook, ...callers] = calls
  if (judgement.load.library.adapter !== 'react') refuse('edits are written for React apps only')
  if (hook?.type !== 'CallExpression' || !/^use(Suspense)?(Infinite)?Quer(y|ies)$/.test(getHookName(hook) ?? ''))
    refuse("the hook's options are made inside a package")
  const paths = listRenderPaths(tree, hook, callers)
  const routes = filterByUrl(tree, [...new Set(paths.map(({ route }) => route))], url)
  if (routes.length === 0)
    refuse('no route of TanStack Router, React Router or Next.js was found to render the hook here')
  const found = routes
    .map((route) => {
      const own = paths.filter((path) => path.route === route)
      const reads = listMissing(subject, route, own, replaced)
      if (!route.isLayout || !dependsOnPath(tree, reads)) return { route, reads }
      // The layout would prefetch for every path, and a page only for its own.
      const page = (url && findNextPage(tree, url)) || refuse('the layout renders the hook only for some paths')
      return { route: page, reads: listMissing(subject, page, own, replaced) }
    })
    .filter(({ reads }) => reads.length > 0)
  // Of a route and one inside it, the outer serves both, unless more stands in its way.
  const rank = ({ route, reads }: (typeof found)[number]): number =>
    Math.min(...reads.map(countObstacles)) * 100 + (route.getParents()?.length ?? 99)
  const [best, ...others] = found.toSorted((a, b) => rank(a) - rank(b))
  if (!best) refuse('no route that renders the hook here lacks a prefetch of it')
  const { route } = best
  const isAround = (outer: Route, inner: Route): boolean => [inner, ...(inner.getParents() ?? [])].includes(outer)
  const rival = others.find((other) => !isAround(route, other.route) && !isAround(other.route, route))
  if (rival)
    refuse(`several routes share the hook, as in ${nameFile(tree, rival.route.site)}, and nothing tells which this is`)
  if (route.loader && listLoadedRoutes(tree, route.loader).some(({ site }) => site !== route.site))
    refuse('other routes share the loader')
  return best
}
