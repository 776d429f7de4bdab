import type { QueryFacts } from '../facts/collector.ts'
import { findFetchEnd, NO_COST } from '../facts/cost.ts'
import type { Site } from '../events.ts'
import { formatLocation } from '../places/locations.ts'
import { formatDuration, quoteKey } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type PageCheck } from '../rule.ts'
import type { CallPath, SequentialAwait } from '../source-answers.ts'
import { phrase } from '../wording.ts'

const LEAST_SAVING_MS = 100
/** Loaders run side by side, so the call that one waited for need not be the last to have ended. */
const BATCHES_TRIED = 4

interface Moment {
  at: number
  order: number
}

interface Call {
  query: QueryFacts
  site: Site | undefined
  start: Moment
  end: Moment
}

/** Calls that started together. */
interface Batch {
  first: Call
  paths: Map<string, CallPath>
  end: Moment
}

/** Batches of one function that could all have started with the first. */
interface Run {
  batches: Batch[]
  paths: Map<string, CallPath>
  sequence?: SequentialAwait
}

function listCalls(queries: QueryFacts[]): Call[] {
  const calls = queries.flatMap((query) => {
    const start = query.server.fetches.find(({ by }) => by === 'app')
    const end = start && findFetchEnd(query.server, start)
    const prefetch = start && query.server.prefetches.findLast(({ order }) => order < start.order)
    return prefetch && end ? [{ query, site: prefetch.site, start, end }] : []
  })
  return calls.sort((a, b) => a.start.order - b.start.order)
}

/** What could be saved at the very most, which spares nearly every page the reading of its source. */
function getLongestWait(calls: Call[]): number {
  const firstEnd = calls.reduce((order, { end }) => Math.min(order, end.order), Infinity)
  const waited = calls.filter(({ start }) => start.order > firstEnd)
  return waited.length === 0 ? 0 : waited.at(-1)!.start.at - calls[0]!.start.at
}

function groupIntoBatches(calls: Call[], { locate }: Load): Batch[] {
  const ends = calls.map(({ end }) => end.order).sort((a, b) => a - b)
  const batches = new Map<string, Batch>()
  let ended = 0
  for (const call of calls) {
    while (ends[ended]! < call.start.order) ended += 1
    const path = locate(call.site)
    const name = `${ended} ${path[0]?.file}`
    if (!batches.has(name)) batches.set(name, { first: call, paths: new Map(), end: call.end })
    const batch = batches.get(name)!
    batch.paths.set(path.map(formatLocation).join(), path)
    if (call.end.order > batch.end.order) batch.end = call.end
  }
  return [...batches.values()]
}

function findAwaitAfter(run: Run, batch: Batch, { source }: Load): SequentialAwait | undefined {
  let first: SequentialAwait | undefined
  for (const later of batch.paths.values()) {
    for (const earlier of run.paths.values()) {
      const sequence = source.findSequentialAwait(earlier, later)
      if (!sequence || sequence.owner !== (run.sequence ?? first ?? sequence).owner) return undefined
      first ??= sequence
    }
  }
  return first
}

function groupIntoRuns(batches: Batch[], load: Load): Run[] {
  const runs: Run[] = []
  const getRunEnd = (run: Run): number => run.batches.at(-1)!.end.order
  function join(batch: Batch): boolean {
    const finished = runs.slice(-BATCHES_TRIED).filter((run) => getRunEnd(run) < batch.first.start.order)
    for (const run of finished.sort((a, b) => getRunEnd(b) - getRunEnd(a))) {
      const sequence = findAwaitAfter(run, batch, load)
      if (!sequence) continue
      run.sequence ??= sequence
      run.batches.push(batch)
      for (const [name, path] of batch.paths) run.paths.set(name, path)
      return true
    }
    return false
  }
  for (const batch of batches) if (!join(batch)) runs.push({ batches: [batch], paths: new Map(batch.paths) })
  return runs.filter(({ sequence }) => sequence)
}

function getSaving({ batches }: Run): number {
  const times = batches.map(({ first, end }) => end.at - first.start.at)
  return times.reduce((sum, time) => sum + time) - times.reduce((longest, time) => Math.max(longest, time))
}

const checkCalls: PageCheck = (queries, load) => {
  const calls = listCalls(queries)
  if (getLongestWait(calls) < LEAST_SAVING_MS) return []
  const byOwner = new Map<string, { run: Run; saving: number }>()
  for (const run of groupIntoRuns(groupIntoBatches(calls, load), load)) {
    const known = byOwner.get(run.sequence!.owner)
    byOwner.set(run.sequence!.owner, { run: known?.run ?? run, saving: (known?.saving ?? 0) + getSaving(run) })
  }
  return [...byOwner.values()]
    .filter(({ saving }) => saving >= LEAST_SAVING_MS)
    .map(({ run: { batches, sequence }, saving }) => {
      const [before, waiting] = [batches[0]!.first, batches[1]!.first]
      const more = batches.length > 2 ? `, and ${batches.length} calls run in turn like this` : ''
      return {
        query: waiting.query,
        site: waiting.site,
        from: sequence!.later,
        related: { label: 'Waits for', site: before.site, key: before.query.key },
        cost: { ...NO_COST, milliseconds: Math.round(saving) },
        summary: phrase`${waiting.query} starts only after ${quoteKey(before.query)} has come back, though it needs nothing from it${more}.`,
        detail: `Running them together would save ${formatDuration(saving)}.`,
        fix: 'Start these calls together, and await them with one `Promise.all`.',
      }
    })
}

export const serialPrefetch = defineRule({
  id: 'serial-prefetch',
  severity: 'warn',
  checks: { page: checkCalls },
  restsOnTime: true,
  skipsListRows: true,
  fix: 'join-prefetches',
})
