import type { QueryKey } from '../audit/events.ts'
import type { Audience } from '../audit/finding.ts'
import { maskKey } from '../audit/keys/mask-ids.ts'
import { nameOf } from '../report/key-prefix.ts'
import type { Answer, Answers, Sighting } from './answers.ts'
import type { Opinion } from './opinion.ts'
import { differences } from './traits.ts'

/** `signed-in` is personal only until some page shows that guests get it too. */
export type Reach = 'differs' | 'signed-in' | 'everyone'

export function audienceOf(reach: Reach | undefined): Audience | undefined {
  return reach && (reach === 'everyone' ? 'public' : 'personal')
}

/** A key that is drawn at random from two is the same this often, for two visitors, once in 128 times. */
const LOADS_TO_RULE_OUT_CHANCE = 4

const alike = (view: (key: QueryKey) => QueryKey, key: QueryKey) => (other: Opinion) =>
  JSON.stringify(view(other.key)) === JSON.stringify(view(key))

/** The queries that the first visitor has and the second has not. */
function onlyOf({ loads: [own] }: Sighting, { loads: [other] }: Sighting): Opinion[] {
  return [...(own?.values() ?? [])].filter(({ query }) => !other?.has(query))
}

/**
 * Two visitors have one key with different ids in it. It holds the visitor if each gets their own every time,
 * and otherwise a random number or the clock. `open` means that further loads could tell.
 */
function originOfIds(answer: Answer, others: readonly Sighting[]): 'none' | 'visitor' | 'chance' | 'open' {
  const { sighting, opinion } = answer
  const twins = others.flatMap((other) =>
    onlyOf(other, sighting)
      .filter(alike(maskKey, opinion.key))
      .map(({ query }) => other.loads.every((load) => load.has(query))),
  )
  if (twins.length === 0) return 'none'
  if (twins.includes(false) || !sighting.loads.every((load) => load.has(opinion.query))) return 'chance'
  return sighting.loads.length < LOADS_TO_RULE_OUT_CHANCE ? 'open' : 'visitor'
}

export function hasOpenIds({ all }: Answers, sightings: readonly Sighting[]): boolean {
  const guests = sightings.filter(({ isGuest }) => isGuest)
  return !all.some(({ sighting }) => sighting.isGuest) && originOfIds(all[0]!, guests) === 'open'
}

export function reachOf({ all, wereRun }: Answers, sightings: readonly Sighting[]): Reach | undefined {
  const answered = all.filter(({ own }) => own)
  if (answered.some((one) => answered.some((other) => differences(one.own!, other.own!).length > 0))) return 'differs'
  const guest = sightings.find(({ isGuest }) => isGuest)
  const member = answered.find(({ sighting }) => sighting !== guest)
  const guests = all.find(({ sighting }) => sighting === guest)
  if (!guest) return undefined
  const isOwnKey = (answer: Answer, others: readonly Sighting[]): boolean =>
    ['none', 'visitor'].includes(originOfIds(answer, others))

  if (!member) {
    // The guest's form of a key that holds the visitor, as `['cart', null]` is of `['cart', 7]`.
    if (!guests || all.length > 1) return undefined
    const hasOtherForm = sightings.some((other) => onlyOf(other, guest).some(alike(nameOf, guests.opinion.key)))
    return hasOtherForm && isOwnKey(guests, sightings) ? 'differs' : undefined
  }
  // Pages that are alike may come from a server that does not tell visitors apart.
  if (guests?.own) return wereRun ? 'everyone' : undefined
  if (guests) return guests.failed && !guests.opinion.wasSent ? 'signed-in' : undefined
  return isOwnKey(member, [guest]) ? 'signed-in' : undefined
}
