// One query's answers to each visitor of one route.
import type { Caching } from '../audit/comparison.ts'
import type { Opinion, Print } from './opinion.ts'
import { steadyTraits, traitsOf, type Traits } from './traits.ts'

/** One visitor's view of a route. A visitor whose load failed has none. */
export interface Sighting {
  visitor: string
  isGuest: boolean
  caching: Caching
  /** Each load's opinions, by query. None for a visitor who was turned away. */
  loads: ReadonlyMap<string, Opinion>[]
}

export interface Answer {
  sighting: Sighting
  /** Of the first load. */
  opinion: Opinion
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

function shownFields(all: Answer[], wereRun: boolean): Answers['isShown'] {
  const holders = all.map(({ sighting, own, sent }) => ({ sighting, fields: fieldsIn(wereRun ? own : sent) }))
  return (field) => {
    const found = holders.filter(({ fields }) => fields.has(field))
    return !field.startsWith('*') && (found.length > 1 || found.some(({ sighting }) => sighting.isGuest))
  }
}

const askersOf = (query: string, sightings: readonly Sighting[]): Sighting[] =>
  sightings.filter(({ loads }) => loads[0]?.has(query))

/** Whether some visitor's page had a function to run. This reads no answer, and so is cheap. */
export function wasRun(query: string, sightings: readonly Sighting[]): boolean {
  return askersOf(query, sightings).some(({ loads }) => loads.some((load) => load.get(query)?.runs.length))
}

export function answersTo(query: string, sightings: readonly Sighting[]): Answers {
  const askers = askersOf(query, sightings)
  const opinions = askers.map(({ loads }) => loads.map((load) => load.get(query)))
  const wereRun = wasRun(query, sightings)

  /** Where no page has a function to run, two loads stand in for two runs. A key that came only once has no answer. */
  function printsOf(loads: (Opinion | undefined)[]): Print[] {
    const prints = loads.flatMap((opinion): (Print | undefined)[] =>
      opinion && wereRun
        ? opinion.runs.map((run) => (typeof run === 'object' ? run.print : undefined))
        : [opinion?.sent],
    )
    return prints.length > 1 && !prints.includes(undefined) ? (prints as Print[]) : []
  }

  const steady = steadyTraits(opinions.map(printsOf))
  const all = askers.map((sighting, index): Answer => {
    const opinion = opinions[index]![0]!
    return {
      sighting,
      opinion,
      sent: opinion.sent === undefined ? undefined : traitsOf(opinion.sent),
      own: steady[index]!.size > 0 ? steady[index] : undefined,
      failed: opinion.runs.length > 0 && opinion.runs.every((run) => run === 'failed'),
    }
  })
  return { all, wereRun, isShown: shownFields(all, wereRun) }
}
