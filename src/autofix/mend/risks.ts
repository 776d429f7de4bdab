// What an edit that puts data into a page could change, apart from the conditions that it carries.
import { findCostConcern, isSlowOnServer, measureFetch } from '../../core/facts/prefetch-cost.ts'
import { formatBytes, formatDuration, quoteKey } from '../../core/phrases.ts'
import { findBrowserDependency } from '../../analysis/effects/environment.ts'
import { canReject, getEffects } from '../../analysis/effects/side-effects.ts'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { isNewClient } from '../../analysis/queries/calls.ts'
import { findDefaultQueryFns } from '../../analysis/queries/default-query-fns.ts'
import { buildsShells } from '../../analysis/routes/next-project.ts'
import { getExternalName, resolveBinding, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getCalleeName, getDescendants, getReturnValues, type Node } from '../../analysis/syntax/ast.ts'
import { getBranchConditions } from '../../analysis/syntax/conditions.ts'
import type { Route } from '../frameworks/route.ts'
import { listRenderPaths } from '../frameworks/sightings.ts'
import { refuse } from '../refusal.ts'
import { eitherOf, type Clause } from '../trace/clauses.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { clausesWithin } from '../trace/gates.ts'
import { listParts } from '../trace/holes.ts'
import { entriesOf, hidesOption, isFetchOption, optionOf } from '../trace/options.ts'
import { descend, type Read } from '../trace/reads.ts'
import { frameOf } from '../trace/route.ts'
import { trace } from '../trace/trace.ts'
import { blocked, record, TRUE, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import { quote } from '../write/quote.ts'
import { guardsIn } from '../write/statements.ts'
import type { Case } from './mender.ts'
import { fileName } from './wording.ts'

/** Whether the queries are worth the wait and the bytes, and may be in this page at all. */
export function weigh({ queries, finding, judgement: { load } }: Case, draft: Draft): void {
  if (buildsShells(draft.tree))
    draft.doubt('With Cache Components, data that is awaited here may take the static shell away, or fail the build.')
  const { caching, turnsGuestsAway } = load.comparison ?? {}
  for (const query of queries) {
    const { milliseconds, bytes } = measureFetch(query)
    const burden = findCostConcern(query, load)
    const key = quoteKey(query)
    if (query.audience === 'personal' && caching !== 'private' && !turnsGuestsAway)
      draft.doubt(`${key} is personal, and this page is not known to be private or closed to guests.`)
    if (burden === 'credentials')
      draft.doubt(`${key} is asked for with credentials, and a shared cache may keep this page.`)
    if (burden === 'failed') draft.doubt(`${key} failed in the browser, so it may be fetched in vain on both sides.`)
    if (burden === 'large')
      draft.doubt(`${key} would add ${formatBytes(bytes)} to the page, which passes a size limit.`)
    if (burden === 'slow') draft.doubt(`The page would wait for ${key}, which took ${formatDuration(milliseconds)}.`)
    if (isSlowOnServer(query, load)) draft.doubt(`The page would wait for ${key}, which took a second or more.`)
    if (load.isTest) draft.doubt(`A test does not show how long ${key} takes, or how large it is.`)
    const hasEnded = [query.browser, query.server].some(({ ends }) => ends.some(({ cancelled }) => !cancelled))
    if (!hasEnded) draft.doubt(`${key} had not come back when the page was judged, so its cost is not known.`)
    draft.once(finding.rule + query.id, () => (draft.addedBytes += bytes))
  }
}

export function runsOnServer(route: Route, { judgement }: Case): boolean {
  return route.side ? route.side === 'server' : judgement.load.sawServerRender
}

function codeOf(tree: SourceTree, values: Value[]): Node[] {
  return values
    .flatMap(listParts)
    .flatMap((part) =>
      part.kind === 'code' ? part.node : part.kind === 'name' ? resolveBinding(tree, part.binding.id)!.declaration : [],
    )
}

/** The clients' default query functions, if the hook has none of its own. */
function defaultsFor({ options, frame }: Read): Node[] {
  const hasNone = optionOf(options, 'queryKey', frame) && !optionOf(options, 'queryFn', frame)
  return hasNone && !hidesOption(options, 'queryFn', frame) ? findDefaultQueryFns(frame.tree, undefined) : []
}

/** A loader that makes its own client may not give it the default query function that the hook counts on. */
export function checkFetcher(read: Read, client: Value): void {
  const { tree } = read.frame
  const defaults = defaultsFor(read)
  const making = defaults.length > 0 ? getReachableCode(tree, codeOf(tree, [client])) : []
  if (making.some((node) => isNewClient(tree, node)) && !defaults.some((node) => making.includes(node)))
    refuse("the hook counts on a default `queryFn`, which the loader's client does not have")
}

/** Whether the server would ask for what the browser did. */
export function checkPortable(read: Read, draft: Draft): void {
  const { options, clauses } = read
  const values = [
    ...entriesOf(options)
      .filter(isFetchOption)
      .map(({ value }) => value),
    ...clauses.flatMap((clause) => clause.values),
  ]
  const need = findBrowserDependency(draft.tree, [...codeOf(draft.tree, values), ...defaultsFor(read)])
  if (need) draft.doubt(`The query uses ${need}, so the server may fail or get another answer.`)
}

const outletsIn = memoizePerTree((tree): Node[] =>
  tree
    .mentioning('Outlet')
    .flatMap(({ program }) => getDescendants(program))
    .filter((node) => node.type === 'JSXOpeningElement' && getExternalName(tree, node.name) === 'Outlet'),
)

/** What must hold for a route to render the routes inside it. Gives nothing if it is not seen to render them. */
const outletClauses = memoizePerTree((tree, route: Route): Clause[] | undefined => {
  const { component } = route.parts
  if (!component || getExternalName(tree, component) === 'Outlet') return []
  const ways = outletsIn(tree, undefined)
    .flatMap((outlet) => listRenderPaths(tree, outlet))
    .filter((sighting) => sighting.route === route)
    .map((sighting) => descend(tree, sighting).clauses)
  return ways.length > 0 ? eitherOf(ways, component) : undefined
})

/** The first thing in a loader that may turn a visitor away, and that the route's own loader does not repeat. */
function unsharedGuard(tree: SourceTree, written: Node, owner: Route, route: Route): Node | undefined {
  const loader = written === owner.parts.loaders[0] ? owner.loader : resolveFunction(tree, written)
  if (!loader) return resolveDefinition(tree, written)
  const printOf = (guard: Node, of: Route): string => fingerprint(tree, trace(guard, frameOf(tree, of)))
  const own = (route.loader ? guardsIn(tree, route.loader) : [])
    .filter((guard) => guard.type === 'CallExpression' && getBranchConditions(guard).length === 0)
    .map((guard) => printOf(guard, route))
  // A new loader starts by making its client as the others do.
  const newClient = route.newClient?.()
  if (newClient) own.push(fingerprint(tree, newClient))
  const redirects = getReturnValues(loader).flatMap((result) => (getCalleeName(result) === 'redirect' ? result! : []))
  return [...guardsIn(tree, loader), ...redirects].find(
    (guard) =>
      (getEffects(tree, guard).throws !== 'no' || canReject(tree, guard) !== 'no') &&
      !own.includes(printOf(guard, owner)),
  )
}

/** A route's loader runs whatever the loaders and the components above it decide. */
export function checkParents(route: Route, draft: Draft): void {
  const { tree } = draft
  const parents = route.parents()
  if (!parents) return draft.doubt('The routes above this one are not known, and one of them may be a guard.')
  for (const owner of [...parents, route]) {
    const { loaders, shell } = owner.parts
    const place = fileName(tree, owner.site)
    const guard = loaders
      .slice(owner === route ? 1 : 0)
      .map((one) => unsharedGuard(tree, one, owner, route))
      .find(Boolean)
    if (guard)
      draft.doubt(`${quote(guard)} in ${place} may turn a visitor away, and the prefetch would not wait for it.`)
    const props = record({ children: () => ({ ...blocked('is markup'), asTest: TRUE }) }, blocked('is a prop'))
    const clauses = [
      ...(shell ? clausesWithin(shell, props, 'children', frameOf(tree, owner)) : []),
      ...((owner === route ? [] : outletClauses(tree, owner)) ?? [undefined]),
    ].filter((clause) => !clause || clause.values.length > 0)
    if (clauses.length > 0)
      draft.doubt(
        `${place} may not render this route${clauses[0] ? ` (see ${quote(clauses[0].source)})` : ''}, and the prefetch would run all the same.`,
      )
  }
}
