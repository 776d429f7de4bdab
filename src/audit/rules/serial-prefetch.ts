import type { QueryFacts } from '../facts/collector.ts'
import { endOf, NO_COST } from '../facts/cost.ts'
import type { Site } from '../events.ts'
import { formatLocation } from '../places/locations.ts'
import { formatDuration, keyOf } from '../phrases.ts'
import type { Load, PageRule } from '../rule.ts'
import type { CallPath, Turn } from '../source-answers.ts'

const LEAST_SAVING_MS = 100
/** Loaders run side by side, so the call that one waited for need not be the last to have ended. */
const STAGES_TRIED = 4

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
interface Stage {
  first: Call
  paths: Map<string, CallPath>
  end: Moment
}

/** Stages of one function that could all have started with the first. */
interface Run {
  stages: Stage[]
  paths: Map<string, CallPath>
  turn?: Turn
}

function callsOf(queries: QueryFacts[]): Call[] {
  const calls = queries.flatMap((query) => {
    const start = query.server.fetches.find(({ by }) => by === 'app')
    const end = start && endOf(query.server, start)
    const prefetch = start && query.server.prefetches.findLast(({ order }) => order < start.order)
    return prefetch && end ? [{ query, site: prefetch.site, start, end }] : []
  })
  return calls.sort((a, b) => a.start.order - b.start.order)
}

/** What could be saved at the very most, which spares nearly every page the reading of its source. */
function longestWait(calls: Call[]): number {
  const firstEnd = calls.reduce((order, { end }) => Math.min(order, end.order), Infinity)
  const waited = calls.filter(({ start }) => start.order > firstEnd)
  return waited.length === 0 ? 0 : waited.at(-1)!.start.at - calls[0]!.start.at
}

function stagesOf(calls: Call[], { locate }: Load): Stage[] {
  const ends = calls.map(({ end }) => end.order).sort((a, b) => a - b)
  const stages = new Map<string, Stage>()
  let ended = 0
  for (const call of calls) {
    while (ends[ended]! < call.start.order) ended += 1
    const path = locate(call.site)
    const name = `${ended} ${path[0]?.file}`
    if (!stages.has(name)) stages.set(name, { first: call, paths: new Map(), end: call.end })
    const stage = stages.get(name)!
    stage.paths.set(path.map(formatLocation).join(), path)
    if (call.end.order > stage.end.order) stage.end = call.end
  }
  return [...stages.values()]
}

function turnAfter(run: Run, stage: Stage, { source }: Load): Turn | undefined {
  let first: Turn | undefined
  for (const later of stage.paths.values()) {
    for (const earlier of run.paths.values()) {
      const turn = source.needlessTurn(earlier, later)
      if (!turn || turn.owner !== (run.turn ?? first ?? turn).owner) return undefined
      first ??= turn
    }
  }
  return first
}

function runsOf(stages: Stage[], load: Load): Run[] {
  const runs: Run[] = []
  const endOfRun = (run: Run): number => run.stages.at(-1)!.end.order
  function join(stage: Stage): boolean {
    const finished = runs.slice(-STAGES_TRIED).filter((run) => endOfRun(run) < stage.first.start.order)
    for (const run of finished.sort((a, b) => endOfRun(b) - endOfRun(a))) {
      const turn = turnAfter(run, stage, load)
      if (!turn) continue
      run.turn ??= turn
      run.stages.push(stage)
      for (const [name, path] of stage.paths) run.paths.set(name, path)
      return true
    }
    return false
  }
  for (const stage of stages) if (!join(stage)) runs.push({ stages: [stage], paths: new Map(stage.paths) })
  return runs.filter(({ turn }) => turn)
}

function savingOf({ stages }: Run): number {
  const times = stages.map(({ first, end }) => end.at - first.start.at)
  return times.reduce((sum, time) => sum + time) - times.reduce((longest, time) => Math.max(longest, time))
}

export const serialPrefetch: PageRule = (queries, load) => {
  const calls = callsOf(queries)
  if (longestWait(calls) < LEAST_SAVING_MS) return []
  const byOwner = new Map<string, { run: Run; saving: number }>()
  for (const run of runsOf(stagesOf(calls, load), load)) {
    const known = byOwner.get(run.turn!.owner)
    byOwner.set(run.turn!.owner, { run: known?.run ?? run, saving: (known?.saving ?? 0) + savingOf(run) })
  }
  return [...byOwner.values()]
    .filter(({ saving }) => saving >= LEAST_SAVING_MS)
    .map(({ run: { stages, turn }, saving }) => {
      const [before, waiting] = [stages[0]!.first, stages[1]!.first]
      const more = stages.length > 2 ? `, and ${stages.length} calls run in turn like this` : ''
      return {
        query: waiting.query,
        site: waiting.site,
        from: turn!.later,
        related: { label: 'Waits for', site: before.site },
        cost: { ...NO_COST, milliseconds: Math.round(saving) },
        message: `${keyOf(waiting.query)} starts only after ${keyOf(before.query)} has come back, though it needs nothing from it${more}. Running them together would save ${formatDuration(saving)}.`,
        fix: 'Start these calls together, and await them with one `Promise.all`.',
      }
    })
}
