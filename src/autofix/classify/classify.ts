// An edit is safe only if every row of its table holds. A row gives what is not known, and nothing if it holds.
import type { QueryFacts } from '../../core/facts/collector.ts'
import { findColdFetch } from '../../core/facts/history.ts'
import { findCostConcern, isSlowOnServer, measureFetch } from '../../core/facts/prefetch-cost.ts'
import { formatBytes, formatDuration, getTrpcProcedure, quoteKey } from '../../core/phrases.ts'
import { isPure } from '../../analysis/effects/side-effects.ts'
import { getChain, isDehydration, type Prefetch } from '../../analysis/queries/prefetches.ts'
import { findSkippedBoundary } from '../../analysis/routes/hydration-boundary.ts'
import { isClientModule } from '../../analysis/routes/next-project.ts'
import { getExternalName } from '../../analysis/scopes/definitions.ts'
import {
  contains,
  getCalleeName,
  getDescendants,
  getEnclosingFunction,
  getOwnNodes,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { findEnd, listGuards, mayReject } from '../plan/guards.ts'
import { hasParam } from '../plan/inputs.ts'
import { isFetchOption, listEntries, type Entry } from '../plan/options.ts'
import { isPlain } from '../plan/plain.ts'
import { listParts } from '../plan/print.ts'
import type { Read } from '../plan/reads.ts'
import type { Subject } from '../plan/subject.ts'
import { getConstant, trace } from '../plan/trace.ts'
import type { Scope, Value } from '../plan/value.ts'
import { quote } from '../quote.ts'
import { nameFile, namePlace } from '../wording.ts'
import { isStateless, listQueryCode } from './anonymous.ts'
import { findReader } from './readers.ts'
import { buildsShells, findClosedLayout, findPassedGuard, isDynamic } from './routes.ts'

/** What an edit does, as far as its safety rests on that. */
export interface Change {
  /** Absent for a prefetch that is in no known loader. */
  scope?: Scope
  /** The queries that it puts into the page. */
  reads: (Pick<Read, 'options' | 'inputs' | 'settings' | 'gates' | 'scope'> & { entry?: Node })[]
  /** The call that it awaits or gives another key. A new one goes at the loader's end. */
  call?: Node
  /** The prefetch whose key is then fetched no more, and the code that goes with it. */
  dropped?: { prefetch: Prefetch; range?: { start: number; end: number } }
  client?: Value
  makesClient?: boolean
  /** The route does not wait for it. */
  streams?: boolean
  /** The app's modules that it makes the loader use. */
  modules?: SourceFile[]
}

type Risk = string | false | undefined
type Row = (change: Change, subject: Subject) => Risk

const KNOWN_OPTIONS =
  /^(query(Key|Fn)|(stale|gc|cache)Time|meta|select|enabled|placeholderData|keepPreviousData|refetch\w+|initialPageParam|get\w+PageParam|maxPages|structuralSharing|notifyOnChangeProps|throwOnError)$/

/** A Server Component's props keep these types. */
const SENT_BY_REACT = /^(Date|Map|Set)$/

const first = <Item>(items: readonly Item[], check: (item: Item) => Risk): Risk => items.map(check).find(Boolean)
const runsOnServer = ({ scope }: Change, { judgement }: Subject): boolean =>
  (scope?.route.getSide() ?? (judgement.load.sawServerRender ? 'server' : 'browser')) === 'server'
const listEnds = ({ browser, server }: QueryFacts): QueryFacts['browser']['ends'] =>
  [...browser.ends, ...server.ends].filter(({ cancelled }) => !cancelled)

const makesNothing: Row = ({ makesClient }) =>
  makesClient && 'The edit makes a client or a boundary, and it is not known that the app is set up for that here.'

const hasPlainArguments: Row = ({ reads }) =>
  first(reads, ({ options, inputs, scope }) => {
    const values =
      inputs ??
      listEntries(options)
        .filter(isFetchOption)
        .map(({ value }) => value)
    const other = values.find((value) => !isPlain(value, scope, !inputs))
    // Next.js refuses props that hold `undefined`, as a key may for a URL that lacks the search param.
    const mayBeMissing =
      scope.route.framework === 'next-pages' &&
      listParts(options).some(
        (part) => part.kind === 'input' && part.path[0] === 'query' && !hasParam(part.path[1] ?? '', scope),
      )
    if (mayBeMissing)
      return 'It is not known that every URL has the search param, and Next.js refuses props that hold `undefined`.'
    return (
      other &&
      `${other.kind === 'code' ? quote(other.node) : 'An argument'} is made of more than constants, params and search params, so it is not known what it does in a loader.`
    )
  })

const alwaysRuns: Row = ({ reads, scope }, { tree, finding, queries }) => {
  const [gate] = reads.flatMap(({ gates }) => gates)
  if (gate) return `It is not known that the hook always runs: that depends on ${quote(gate)}.`
  if (reads.length > (finding.count ?? queries.length))
    return 'The hook also stands for queries that this load did not fetch, whose cost is not known.'
  if (reads.some(({ entry }) => entry?.type === 'CallExpression' && findSkippedBoundary(getEnclosingFunction(entry))))
    return "The hook runs above the page's `HydrationBoundary`, so it may fetch all the same."
  const layout = scope && findClosedLayout(tree, scope.route)
  return layout && `It is not known that ${nameFile(tree, layout.site)} always renders this route.`
}

const followsGuards: Row = ({ scope, call }, { tree }) => {
  const route = scope?.route
  if (!route?.getParents()) return 'The routes above this one are not known, and one of them may be a guard.'
  const end = route.loader && findEnd(tree, route.loader)
  // A result that does work gets a statement of its own, unless it is markup or holds the state.
  const stays = end && getOwnNodes(end).some((node) => isDehydration(tree, node) || node.type.startsWith('JSX'))
  const from = call?.start ?? (stays ? end.start : Infinity)
  const later =
    route.loader?.body &&
    listGuards(tree, route.loader.body).find((guard) => guard.end > from && !(call && contains(call, guard)))
  const guard = later || findPassedGuard(tree, route)
  return (
    guard &&
    `The prefetch would not wait for ${quote(guard)} in ${nameFile(tree, guard)}, and it is not known that this lets everyone in.`
  )
}

const keepsChunks: Row = ({ scope, reads, modules = [] }, { tree }) => {
  const code = scope?.route.framework === 'next-app' ? reads.flatMap(({ options }) => listQueryCode(tree, options)) : []
  const used = code
    .filter(
      (node) =>
        node.type === 'FunctionDeclaration' || (node.type === 'VariableDeclarator' && node.init?.type !== 'Literal'),
    )
    .find((node) => !getEnclosingFunction(node) && isClientModule(tree, getFile(node)))
  if (used) return `The query uses ${nameFile(tree, used)}, which is for the client alone.`
  if (scope?.route.framework.startsWith('next')) {
    if (buildsShells(tree)) return 'With Cache Components, it is not known that the route keeps its static shell.'
    return (
      !isDynamic(tree, scope.route) &&
      'The route is not known to be dynamic, so the query may run at the build, or make the route dynamic.'
    )
  }
  const heavy = modules.find(({ program }) => getDescendants(program).some(({ type }) => type === 'JSXElement'))
  return (
    heavy &&
    `The loader would use ${nameFile(tree, heavy.program)}, a module of components, and it is not known what that adds to other pages.`
  )
}

function checkOption({ name, value }: Entry, { tree }: Subject): Risk {
  if (name === undefined)
    return `The options${value.kind === 'code' ? ` in ${quote(value.node)}` : ''} could not all be read.`
  const constant = getConstant(value)
  const isOff = constant !== undefined && (constant.value === undefined || (name === 'retry' && !constant.value))
  const special =
    name === 'queryFn' &&
    listQueryCode(tree, value)
      .map((node) => node.type === 'Identifier' && getExternalName(tree, node))
      .find((one) => one && /streamedQuery$|^skipToken$/.test(one))
  return (
    (special || !(isOff || KNOWN_OPTIONS.test(name))) &&
    `It is not known what \`${special || name}\` does to a prefetch.`
  )
}

const hasKnownOptions: Row = ({ reads }, subject) =>
  first(
    reads.flatMap(({ settings }) => settings),
    (entry) => checkOption(entry, subject),
  )

const wasCheap: Row = ({ streams, scope }, { queries, judgement: { load } }) => {
  if (queries.length === 0) return 'The query was not seen to run, so its cost is not known.'
  return first(queries, (query) => {
    const [key, concern, fetch] = [quoteKey(query), findCostConcern(query, load), findColdFetch(query)]
    const { milliseconds, bytes } = measureFetch(query)
    const types = listEnds(query).flatMap(({ shape }) => shape?.types?.map(([, name]) => name) ?? [])
    const type = types.find((name) => scope?.route.framework !== 'next-app' || !SENT_BY_REACT.test(name))
    if (load.isTest) return `A test does not show how long ${key} takes, or how large it is.`
    if (concern === 'credentials') return `${key} is asked for with credentials, and a shared cache may keep this page.`
    if (concern === 'failed') return `${key} failed in the browser, so it may be fetched in vain on both sides.`
    if (concern === 'large') return `${key} would add ${formatBytes(bytes)} to the page, which passes a size limit.`
    if (concern === 'slow')
      return `The page ${streams ? 'would stay open' : 'would wait'} for ${key}, which took ${formatDuration(milliseconds)}.`
    if (!streams && isSlowOnServer(query, load)) return `The page would wait for ${key}, which took a second or more.`
    if (listEnds(query).length === 0)
      return `${key} had not come back when the page was judged, so its cost is not known.`
    if (fetch && !fetch.staleTime && !fetch.keepsData)
      return `${key} is stale at once, so the browser would still fetch it on mount.`
    return (
      type &&
      load.sawServerRender &&
      `The data of ${key} holds \`${type}\`, and it is not known that this reaches the browser as it is.`
    )
  })
}

const onlyReads: Row = (_, { queries, judgement: { load } }) =>
  first(queries, (query) => {
    if (getTrpcProcedure(query.key)) return undefined
    const sent = listEnds(query).flatMap((end) => end.sent ?? [])
    const write = sent.find(({ method }) => method !== 'GET')
    if (write) return `${quoteKey(query)} sends a ${write.method}, and it is not known that this changes nothing.`
    const isUntold =
      sent.length === 0 &&
      [...load.queries.values()].some((other) =>
        other.browser.ends.some(({ requests = 0, sent: own = [] }) => requests > own.length),
      )
    return isUntold && `It is not known which requests ${quoteKey(query)} makes.`
  })

const getsOwnAnswer: Row = (change, subject) => {
  const { queries, tree, judgement } = subject
  const { visitors = [], hasNoSignIn, caching, turnsGuestsAway } = judgement.load.comparison ?? {}
  if (!runsOnServer(change, subject)) return undefined
  const personal = queries.find(({ audience }) => audience === 'personal')
  if (personal && caching !== 'private' && !turnsGuestsAway)
    return `${quoteKey(personal)} is personal, and this page is not known to be private or closed to guests.`
  const { client } = change
  if (client?.kind === 'name' && client.binding.scope.type === 'Program')
    return `\`${client.binding.name}\` serves every request, so it is not known that each visitor gets their own answer.`
  if (visitors.length > 1 || hasNoSignIn) return undefined
  // A browser sends its cookies to the page's own origin unasked.
  const mayCarryCookies = queries
    .flatMap(listEnds)
    .some(({ sent }) => sent?.some(({ url, hasCredentials }) => hasCredentials || url.startsWith('/')))
  const isAnonymous =
    !mayCarryCookies && change.reads.every(({ options, inputs }) => !inputs && isStateless(tree, options))
  return (
    !isAnonymous &&
    "It is not known that the server gets each visitor's own answer. Check with `--as member=state.json`, or with `--as guest` if the app has no sign-in."
  )
}

const losesNothing: Row = ({ dropped, scope }, { tree, finding, queries, calls }) => {
  if (!dropped || !scope) return undefined
  const { prefetch, range } = dropped
  const [promise, body] = [getChain(prefetch.call), scope.route.loader!.body!]
  const goes = ({ start, end }: Node): boolean => start >= (range ?? promise).start && end <= (range ?? promise).end
  const others = (guard: Node): boolean =>
    goes(guard) && !(guard.type === 'AwaitExpression' && contains(guard, promise))
  const guard = mayReject(tree, promise) ? promise : listGuards(tree, body).find(others)
  if (guard) return `${quote(guard)} can throw, and it is not known that the route does not count on that.`
  if (promise !== prefetch.call && !isPure(tree, promise))
    return `It is not known that ${quote(promise)} does no more than fetch.`
  const seed =
    prefetch.options &&
    listQueryCode(tree, trace(prefetch.options, scope)).find((node) => getCalleeName(node)?.startsWith('setQuer'))
  if (seed) return `Its query function fills the cache for other queries, with ${quote(seed)}.`
  const reader = findReader(
    prefetch,
    { ...scope, isAnyRender: true },
    range ? queries[0]?.key : finding.difference?.prefetchedKey,
    range ? undefined : calls[0],
  )
  if (reader)
    return `It is not known that ${quote(reader)}, in ${namePlace(tree, reader)}, never reads the prefetched key.`
  return (
    tree.unread.size > 0 &&
    `A file that could not be read may use the key that ${nameFile(tree, getFile(body).program)} prefetches.`
  )
}

const FOR_DATA = [
  makesNothing,
  hasPlainArguments,
  alwaysRuns,
  followsGuards,
  keepsChunks,
  hasKnownOptions,
  wasCheap,
  onlyReads,
  getsOwnAnswer,
]

/** The first row that fails. With none, the edit is safe. */
export function findRisk(change: Change, subject: Subject): string | undefined {
  for (const row of [losesNothing, ...(change.reads.length > 0 ? FOR_DATA : [])]) {
    const risk = row(change, subject)
    if (risk) return risk
  }
  return undefined
}
