import { findColdFetch } from '../../core/facts/history.ts'
import { findCostConcern, isSlowOnServer } from '../../core/facts/prefetch-cost.ts'
import { adviseByExample, advisePersonalData, adviseStaleTime, quoteKey } from '../../core/phrases.ts'
import { getRuleMeta } from '../../core/registry.ts'
import { findPrefetchesUnder } from '../../analysis/queries/calls.ts'
import type { Route } from '../frameworks/route.ts'
import { attempt, Refusal } from '../refusal.ts'
import { makerOf, queryFingerprint } from '../trace/fingerprint.ts'
import type { Read } from '../trace/reads.ts'
import { frameOf } from '../trace/route.ts'
import { trace } from '../trace/trace.ts'
import { awaitBeside } from '../write/await-beside.ts'
import { Draft } from '../write/draft.ts'
import { makeAsync, makeBlock } from '../write/loader-steps.ts'
import { dataName } from '../write/names.ts'
import { writePrefetch } from '../write/prefetch-call.ts'
import { Printer } from '../write/printer.ts'
import type { Case, Mender } from './mender.ts'
import { checkFetcher, checkParents, checkPortable, runsOnServer, weigh } from './risks.ts'
import { setStaleTime } from './set-stale-time.ts'
import { findCalls, wantedBy, type Wanted } from './wanted.ts'
import { fileName, ownerOf, placeOf, createReader } from './wording.ts'

function addRead(subject: Case, draft: Draft, route: Route, read: Read): void {
  const printer = new Printer(draft, frameOf(draft.tree, route))
  const added = draft.once(printer.edit, () => new Set<string>())
  const print = queryFingerprint(draft.tree, read.options)
  if (added.has(print)) return
  added.add(print)
  const prefetch = writePrefetch(printer, read)
  const name = read.options.kind === 'code' ? dataName(read.options.node) : 'data'
  printer.edit.steps.push(makeBlock, makeAsync, awaitBeside(prefetch, printer.surroundings(name)))
  route.admit?.(read, draft, printer.edit, subject.queries)
  const client = route.newClient?.() ?? route.client(printer.frame)
  checkFetcher(read, client)
  if (!runsOnServer(route, subject)) return
  checkPortable(read, draft)
  if (client.kind === 'name' && client.binding.scope.type === 'Program')
    draft.doubt(`\`${client.binding.name}\` serves every request, so one visitor may get another's answer.`)
  const { load } = subject.judgement
  if (
    read.clauses.some(({ isPremise }) => isPremise) &&
    [...load.queries.values()].some((one) => isSlowOnServer(one, load))
  )
    draft.doubt('The page would wait for a suspense query, and one of those took a second or more.')
}

/** One hook can stand for several queries. Those that are safe, or else possible, need not wait for the rest. */
function addReads(subject: Case, draft: Draft, { route, reads }: Wanted): void {
  const trial = (read: Read): Draft | Refusal =>
    attempt(() => {
      const scratch = new Draft(draft.tree, draft.library)
      addRead(subject, scratch, route, read)
      return scratch
    })
  const trials = new Map(reads.length > 1 ? reads.map((read) => [read, trial(read)]) : [])
  const possible = reads.filter((read) => trials.get(read) instanceof Draft)
  const safe = possible.filter((read) => (trials.get(read) as Draft).risks.length === 0)
  const chosen = [safe, possible, reads].find(({ length }) => length > 0)!
  for (const read of chosen) addRead(subject, draft, route, read)
  const seen = subject.finding.count ?? subject.queries.length
  if (seen > 0 && reads.length > seen)
    draft.doubt('The hook also stands for queries that this load did not fetch, whose cost is not known.')
}

/** Data without a `staleTime` is fetched again on mount, so a prefetch alone would add a request and move none. */
function keepFresh(subject: Case, draft: Draft): void {
  const stale = subject.queries.find((query) => {
    const fetch = findColdFetch(query)
    return fetch && !fetch.staleTime && !fetch.keepsData
  })
  if (!stale) return
  if (findColdFetch(stale)!.staleTime === undefined) attempt(() => setStaleTime(subject)?.write?.(draft))
  draft.doubt(`${quoteKey(stale)} is stale at once, so the browser would still fetch it on mount.`)
}

/** A test that renders a route's component alone says nothing about a loader that asks for this kind of query. */
function isInSkippedLoader({ tree, judgement: { load } }: Case, { route, reads }: Wanted): boolean {
  if (load.sawServerRender || !route.loader) return false
  if ([...load.queries.values()].some(({ server }) => server.prefetches.length > 0)) return false
  const makers = findPrefetchesUnder(tree, route.loader).flatMap(
    ({ arguments: [given] }) => (given && makerOf(tree, trace(given, frameOf(tree, route)))) ?? [],
  )
  return reads.every(({ options }) => makers.includes(makerOf(tree, options) ?? ''))
}

export const addPrefetch: Mender = (subject) => {
  const { finding, judgement, tree } = subject
  const calls = findCalls(subject)
  if (calls.length === 0) return undefined
  const { call: hook, options } = createReader(tree, calls)
  const wanted = attempt(() => wantedBy(subject))
  if (wanted instanceof Refusal) {
    return {
      advice: [`${placeOf(tree, hook)} reads ${options}.`, finding.fix],
      write() {
        throw wanted
      },
    }
  }
  const { route } = wanted
  const place = route.loader ?? route.site
  if (isInSkippedLoader(subject, wanted)) {
    return {
      advice: [
        `The loader in ${fileName(tree, route.site)} prefetches a query like ${options}, but it did not run. Run it before the render, with the same client.`,
      ],
    }
  }
  const query = judgement.subjects.get(finding)
  const fetch = query && findColdFetch(query)
  const action = route.action ?? (route.loader ? 'have the loader prefetch' : 'give the route a loader that prefetches')
  const more = [
    fetch ? adviseStaleTime(fetch) : '',
    query ? advisePersonalData(getRuleMeta(finding), query, judgement.load) : '',
  ]
  const isBurden = query !== undefined && findCostConcern(query, judgement.load) !== undefined
  const general = [`${placeOf(tree, hook)} reads ${options}.`, finding.fix]
  return {
    place: isBurden ? undefined : place,
    adviceWithoutEdit: isBurden
      ? general
      : fetch && adviseByExample(query, fetch, judgement.load)
        ? [finding.fix]
        : undefined,
    advice: isBurden
      ? [...general, 'The edit is for when you want it prefetched all the same.']
      : [`In ${fileName(tree, place)}, ${action} what ${ownerOf(hook) ?? 'the page'} reads: ${options}.`, ...more],
    write(draft) {
      weigh(subject, draft)
      addReads(subject, draft, wanted)
      checkParents(route, draft)
      keepFresh(subject, draft)
    },
  }
}
