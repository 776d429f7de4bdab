// For each kind of fix: the advice in the app's own names, and the edit.
import { findColdFetch } from '../core/facts/history.ts'
import { isTestClient } from '../core/facts/load.ts'
import { findCostConcern, isSlowOnServer } from '../core/facts/prefetch-cost.ts'
import { adviseByExample, advisePersonalData, adviseStaleTime } from '../core/phrases.ts'
import { getRuleMeta } from '../core/registry.ts'
import type { FixKind } from '../core/rule.ts'
import { getResultUse } from '../analysis/promises/result-use.ts'
import { findCallAt, getHookName, isNewClient, isQueryHook, looksLikePrefetch } from '../analysis/queries/calls.ts'
import { getWholePromise, listPrefetches, readPrefetch } from '../analysis/queries/prefetches.ts'
import { findSkippedBoundary } from '../analysis/routes/hydration-boundary.ts'
import { resolveFunction } from '../analysis/scopes/usages.ts'
import {
  getAncestors,
  getCalleeName,
  getCalls,
  getEnclosingFunction,
  getFunctionName,
  getOwnAncestors,
  getOwnNodes,
  isFunction,
  isLoop,
  type Node,
} from '../analysis/syntax/ast.ts'
import { getFile } from '../analysis/syntax/source-file.ts'
import type { Change } from './classify/classify.ts'
import { planAddition } from './plan/add.ts'
import { listExamples } from './plan/example.ts'
import { describeKey, mayMatch } from './plan/options.ts'
import { findReads, listSettings, type Read } from './plan/reads.ts'
import type { Subject } from './plan/subject.ts'
import { createScope, trace } from './plan/trace.ts'
import { ABSENT, type Scope } from './plan/value.ts'
import { quote } from './quote.ts'
import { attempt, Refusal, refuse } from './refusal.ts'
import { listLoadedRoutes } from './routes/find.ts'
import type { Route } from './routes/route.ts'
import { describeRead, nameFile, nameOwner, namePlace, quoteOptions } from './wording.ts'
import { writeAddition } from './write/add.ts'
import { writeAwait, writeKey } from './write/change.ts'
import type { Draft } from './write/draft.ts'
import { removePromise } from './write/remove.ts'

/** What to do about a finding, in words and as an edit. */
export interface Remedy {
  /** True whether or not the edit can be made. A list of findings says each part once. */
  advice: string[]
  /** Where `write` refuses, advice need not agree with an edit, and can follow the app's own example. */
  adviceWithoutEdit?: string[]
  /** Where the change belongs, if that is not where the finding is. */
  place?: Node
  /** May be refused. Absent where no edit is ever made. */
  write?(draft: Draft): Change
}

/** Gives nothing where the source has nothing to add to the rule's own advice. */
type FindRemedy = (subject: Subject) => Remedy | undefined

/** The one route whose loader makes this call itself. */
function findLoaderScope({ tree }: Subject, call: Node): Scope | undefined {
  const fn = getEnclosingFunction(call)
  const [route, ...others] = fn ? listLoadedRoutes(tree, fn) : []
  return route && others.length === 0 ? createScope(tree, route) : undefined
}

function describeAction({ framework, loader, isLayout }: Route): string {
  const name = loader && getFunctionName(loader)
  if (framework === 'next-app')
    return loader
      ? `have ${name ? `\`<${name}>\`` : 'the Server Component'} prefetch`
      : 'have a Server Component around it prefetch'
  if (framework !== 'next-pages') return loader ? 'have the loader prefetch' : 'give the route a loader that prefetches'
  if (isLayout) return "have each page's `getServerSideProps` or `getStaticProps` prefetch"
  return name ? `have \`${name}\` prefetch` : 'give the page a `getServerSideProps` that prefetches'
}

/** A test that renders a route's component alone says nothing about a loader that asks for this kind of query. */
function isInSkippedLoader({ judgement: { load } }: Subject, scope: Scope, reads: Read[]): boolean {
  if (load.sawServerRender || [...load.queries.values()].some(({ server }) => server.prefetches.length > 0))
    return false
  const keys = listPrefetches(scope.tree, scope.route.loader?.body).map(({ options }) =>
    describeKey(options ? trace(options, scope) : ABSENT, scope),
  )
  return (
    load.isTest &&
    reads.every((read) =>
      keys.some(
        (key) =>
          key[0] && describeKey(read.options, read.scope)[0] && mayMatch(key, describeKey(read.options, read.scope)),
      ),
    )
  )
}

const addPrefetch: FindRemedy = (subject) => {
  const { finding, judgement, tree, calls } = subject
  const { load } = judgement
  if (calls.length === 0) return undefined
  const { call: hook, options } = describeRead(tree, calls)
  const general = [`${namePlace(tree, hook)} reads ${options}.`, finding.fix]
  const found = attempt(() => findReads(subject))
  if (found instanceof Refusal) return { advice: general, write: () => refuse(found.message) }
  const { route, reads } = found
  const [scope, place] = [createScope(tree, route), route.loader ?? route.site]
  if (isInSkippedLoader(subject, scope, reads))
    return {
      advice: [
        `The loader in ${nameFile(tree, route.site)} prefetches a query like ${options}, but it did not run. Run it before the render, with the same client.`,
      ],
    }
  const query = judgement.subjects.get(finding)
  const fetch = query && findColdFetch(query)
  const isCostly = query !== undefined && findCostConcern(query, load) !== undefined
  const [example] = listExamples(scope)
  const advice = [
    `In ${nameFile(tree, place)}, ${describeAction(route)} what ${nameOwner(hook) ?? 'the page'} reads: ${options}.`,
    fetch ? adviseStaleTime(fetch) : '',
    query ? advisePersonalData(getRuleMeta(finding), query, load) : '',
  ]
  return {
    place: isCostly ? undefined : place,
    advice: isCostly ? [...general, 'The edit is for when you want it prefetched all the same.'] : advice,
    adviceWithoutEdit: isCostly
      ? general
      : fetch && adviseByExample(query, fetch, load)
        ? [finding.fix]
        : [...advice, example ? `Follow ${quote(example.call)} in ${nameFile(tree, example.call)}.` : ''],
    write(draft) {
      const addition = planAddition(scope, reads, load.hasServer)
      writeAddition(draft, addition, load.library)
      // The loader that is followed uses these already.
      const followed = addition.example?.inner.map(getFile) ?? []
      const modules = [...draft.modules].filter((file) => !followed.includes(file))
      const { client, setup, isAwaited } = addition
      const makesClient = setup !== undefined || draft.copied.size > 0
      return { scope, reads, client, makesClient, streams: !isAwaited, modules }
    },
  }
}

const matchKey: FindRemedy = (subject) => {
  const { finding, tree, calls } = subject
  const call = finding.related && findCallAt(tree, finding.related.location)
  const prefetch = call && readPrefetch(tree, call)
  if (calls.length === 0 || !prefetch?.options) return undefined
  const { call: hook, options } = describeRead(tree, calls)
  const kind = finding.cause === 'plain-vs-infinite' ? " Use the method of the hook's kind, plain or infinite." : ''
  return {
    advice: [
      `In ${namePlace(tree, prefetch.call)}, prefetch what ${nameOwner(hook) ?? 'the page'} reads, ${options}, in place of ${quoteOptions(prefetch.call)}.${kind}`,
    ],
    place: call,
    write(draft) {
      const { route, reads } = findReads(subject, call)
      if (getEnclosingFunction(prefetch.call) !== route.loader)
        refuse("the prefetch is not in the loader of the hook's route")
      if (reads.length > 1) refuse('the hook reads several queries that the loader lacks')
      const [scope, read] = [createScope(tree, route), reads[0]!]
      writeKey(draft, prefetch, read, scope)
      // The prefetch stays where it is, so the hook's tests are not copied.
      const gates = read.tests.length > 0 ? [...read.gates, read.entry] : read.gates
      return { scope, reads: [{ ...read, gates }], call, dropped: { prefetch }, modules: [...draft.modules] }
    },
  }
}

const removePrefetch: FindRemedy = (subject) => {
  const { tree, calls, finding } = subject
  if (!calls[0] || !(looksLikePrefetch(calls[0]) || readPrefetch(tree, calls[0])) || finding.cause) return undefined
  const { call, options } = describeRead(tree, calls)
  return {
    advice: [
      `In ${namePlace(tree, call)}, remove the prefetch of ${options}.`,
      "If a later interaction reads it, keep it and add `meta: { prefetchGuard: 'ignore' }`.",
    ],
    write(draft) {
      if (getOwnAncestors(call).some(isLoop)) refuse('the same call prefetches other queries too')
      const scope =
        findLoaderScope(subject, call) ??
        refuse('the call is not in the loader of one route, so other pages may need it')
      const prefetch = readPrefetch(tree, call)
      const isForOne =
        prefetch?.kind !== 'helper' ||
        (prefetch.options!.type !== 'ArrayExpression' &&
          prefetch.inner.every(
            (one) =>
              getEnclosingFunction(one) === resolveFunction(tree, prefetch.call.callee) &&
              !getOwnAncestors(one).some(isLoop),
          ))
      if (!prefetch || !isForOne) refuse('the helper is given more than this query')
      if (prefetch.kind !== 'procedure' && getResultUse(tree, calls) !== 'unused') refuse('its result may be used')
      const range = removePromise(call)
      draft.change(call, range)
      draft.dropsCode = true
      return { scope, reads: [], dropped: { prefetch, range } }
    },
  }
}

const awaitPrefetch: FindRemedy = (subject) => {
  const { tree, finding, queries, judgement } = subject
  const [call] = subject.calls
  // An `await` in a helper would make every page wait.
  if (!call || !looksLikePrefetch(call) || !call.arguments[0] || finding.helpers) return undefined
  const isCostly = queries.some(
    (query) => findCostConcern(query, judgement.load) || isSlowOnServer(query, judgement.load),
  )
  return {
    advice: isCostly
      ? [`${namePlace(tree, call)} prefetches ${quoteOptions(call)}.`, finding.fix]
      : [
          `In ${namePlace(tree, call)}, await the prefetch of ${quoteOptions(call)}, so that it ends before the state is taken.`,
        ],
    write(draft) {
      writeAwait(draft, call, judgement.load.library)
      const scope =
        findLoaderScope(subject, call) ??
        refuse('the call is not in the loader of one route, so other pages would wait too')
      const whole = getWholePromise(call)
      const reads = listPrefetches(tree, whole).map(({ options }) => {
        const value = options ? trace(options, scope) : ABSENT
        return { scope, options: value, settings: listSettings(value, scope), gates: [] }
      })
      if (getOwnNodes(whole).some((node) => /^(then|finally)$/.test(getCalleeName(node) ?? '')))
        refuse('the loader would wait for more than the fetch')
      return { scope, reads, call: whole }
    },
  }
}

const joinPrefetches: FindRemedy = ({ finding, tree, calls }) => {
  const earlier = finding.related && findCallAt(tree, finding.related.location)
  const isBeside = (call: Node): boolean =>
    earlier !== undefined && call !== earlier && getEnclosingFunction(call) === getEnclosingFunction(earlier)
  const later = calls.find(isBeside) ?? calls[0]
  if (!later) return undefined
  const isInLoop = getOwnAncestors(later).some(isLoop) && !isBeside(later)
  const what = isInLoop
    ? `every prefetch of ${quoteOptions(later)} at once`
    : `the prefetch of ${quoteOptions(later)} together with the one before it`
  return { advice: [`In ${namePlace(tree, later)}, start ${what}, and await them in one \`Promise.all\`.`] }
}

const setStaleTime: FindRemedy = ({ queries, judgement: { load }, tree }) => {
  const fetch = queries[0]?.browser.fetches[0]
  const [location] = load.locate(fetch && load.clients.browser.get(fetch.client)?.site)
  const client = location && findCallAt(tree, location)
  if (!fetch || !client || !isNewClient(tree, client) || isTestClient(fetch, load)) return undefined
  return {
    place: client,
    advice: [
      `In ${namePlace(tree, client)}, give the client a default: \`defaultOptions: { queries: { staleTime: 60_000 } }\`. To refetch on purpose, give the hook \`staleTime: 0\`.`,
    ],
  }
}

/** A page that waits for its queries before it renders its boundary never gets the state that would end the wait. */
const liftBoundary: FindRemedy = ({ tree, calls }) => {
  const [route] = calls
    .flatMap((call) => getAncestors(call).filter(isFunction))
    .flatMap((fn) => listLoadedRoutes(tree, fn))
  const page = resolveFunction(tree, route?.component)
  const boundary = findSkippedBoundary(page)
  if (!boundary || !getCalls(page!).some((call) => isQueryHook(tree, call))) return undefined
  return {
    place: boundary,
    advice: [
      `The page in ${nameFile(tree, boundary)} calls its hooks above its \`HydrationBoundary\`, and can return without it. Move the hooks into a component inside the boundary, and always render that.`,
    ],
  }
}

/** Where there is no edit, the rule's advice still gains the names that the source has. */
const nameTheCode: FindRemedy = ({ tree, calls, finding }) => {
  const [call] = calls
  const verb =
    call?.type !== 'CallExpression'
      ? undefined
      : getHookName(call)
        ? 'reads'
        : looksLikePrefetch(call)
          ? 'prefetches'
          : undefined
  if (!verb) return undefined
  const named = describeRead(tree, calls)
  return { advice: [`${namePlace(tree, named.call)} ${verb} ${named.options}.`, finding.fix] }
}

const WITH_EDIT: Partial<Record<FixKind, FindRemedy>> = {
  'add-prefetch': addPrefetch,
  'await-prefetch': awaitPrefetch,
  'match-key': matchKey,
  'remove-prefetch': removePrefetch,
}
const REMEDIES = {
  ...WITH_EDIT,
  'join-prefetches': joinPrefetches,
  'lift-boundary': liftBoundary,
  'set-stale-time': setStaleTime,
}

export const mayGetEdit = (finding: Subject['finding']): boolean => (getRuleMeta(finding).fix ?? '') in WITH_EDIT

export function findRemedy(subject: Subject): Remedy | undefined {
  const query = subject.judgement.subjects.get(subject.finding)
  const { fix } = getRuleMeta(subject.finding)
  // A hook that builds another key on each side is beyond any loader's help.
  const isPaired = query && subject.judgement.load.keyPairs.has(query)
  return (fix && !isPaired ? REMEDIES[fix]?.(subject) : undefined) ?? nameTheCode(subject)
}
