// One query's answers to each visitor of one route.
import type { Caching } from '../comparison.ts'
import type { Replay, Fingerprint } from './replay.ts'
import { steadyTraits, getTraits, type Traits } from './traits.ts'

/** One visitor's view of a route. A visitor whose load failed has none. */
export interface VisitorLoads {
  visitor: string
  isGuest: boolean
  caching: Caching
  /** Each load's replays, by query. None for a visitor who was turned away. */
  loads: ReadonlyMap<string, Replay>[]
}

export interface Answer {
  visit: VisitorLoads
  /** Of the first load. */
  replay: Replay
  sent?: Traits
  /** What this visitor gets each time that they ask. Absent when that is not known. */
  own?: Traits
  /** Their function threw each time. */
  failed: boolean
}

export interface Answers {
  all: Answer[]
  /** Whether `own` comes from the query function, and not from what the server sent. */
  wereRun: boolean
  /** Whether a field's name may be shown. One that a single signed-in visitor has may be their data. */
  isShown(field: string): boolean
}

function fieldsIn(traits: Traits | undefined): Set<string> {
  return new Set(
    [...(traits?.values() ?? [])].flatMap(({ type, value }) => (type === 'object' ? value.split(',') : [])),
  )
}

function shownFields(all: Answer[], wereRun: boolean, isSpelled: Answers['isShown']): Answers['isShown'] {
  const holders = all.map(({ visit, own, sent }) => ({ visit, fields: fieldsIn(wereRun ? own : sent) }))
  return (field) => {
    const found = holders.filter(({ fields }) => fields.has(field))
    return !field.startsWith('*') && (found.length > 1 || found.some(({ visit }) => visit.isGuest)) && isSpelled(field)
  }
}

const listAskers = (query: string, visits: readonly VisitorLoads[]): VisitorLoads[] =>
  visits.filter(({ loads }) => loads[0]?.has(query))

/** Whether some visitor's page had a function to run. This reads no answer, and so is cheap. */
export function wasRun(query: string, visits: readonly VisitorLoads[]): boolean {
  return listAskers(query, visits).some(({ loads }) => loads.some((load) => load.get(query)?.runs.length))
}

export function answersTo(
  query: string,
  visits: readonly VisitorLoads[],
  isSpelled: Answers['isShown'] = () => true,
): Answers {
  const askers = listAskers(query, visits)
  const replays = askers.map(({ loads }) => loads.map((load) => load.get(query)))
  const wereRun = wasRun(query, visits)

  /** Where no page has a function to run, two loads stand in for two runs. A key that came only once has no answer. */
  function listFingerprints(loads: (Replay | undefined)[]): Fingerprint[] {
    const prints = loads.flatMap((replay): (Fingerprint | undefined)[] =>
      replay && wereRun ? replay.runs.map((run) => (typeof run === 'object' ? run.print : undefined)) : [replay?.sent],
    )
    return prints.length > 1 && !prints.includes(undefined) ? (prints as Fingerprint[]) : []
  }

  const steady = steadyTraits(replays.map(listFingerprints))
  const all = askers.map((visit, index): Answer => {
    const replay = replays[index]![0]!
    return {
      visit,
      replay,
      sent: replay.sent === undefined ? undefined : getTraits(replay.sent),
      own: steady[index]!.size > 0 ? steady[index] : undefined,
      failed: replay.runs.length > 0 && replay.runs.every((run) => run === 'failed'),
    }
  })
  return { all, wereRun, isShown: shownFields(all, wereRun, isSpelled) }
}
