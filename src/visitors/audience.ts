import type { QueryKey } from '../audit/events.ts'
import type { Audience } from '../audit/finding.ts'
import { maskKey } from '../report/baseline-entry.ts'
import { nameOf } from '../report/key-prefix.ts'
import type { Answers, Sighting } from './answers.ts'
import type { Opinion } from './opinion.ts'
import { differences } from './traits.ts'

/** `signed-in` is personal only until some page shows that guests get it too. */
export type Reach = 'differs' | 'signed-in' | 'everyone'

export function audienceOf(reach: Reach | undefined): Audience | undefined {
  return reach && (reach === 'everyone' ? 'public' : 'personal')
}

const alike = (view: (key: QueryKey) => QueryKey, key: QueryKey) => (other: Opinion) =>
  JSON.stringify(view(other.key)) === JSON.stringify(view(key))

/** The queries that the first visitor has and the second has not. */
function onlyOf({ loads: [own] }: Sighting, { loads: [other] }: Sighting): Opinion[] {
  return [...(own?.values() ?? [])].filter(({ query }) => !other?.has(query))
}

export function reachOf({ all, wereRun }: Answers, sightings: readonly Sighting[]): Reach | undefined {
  const answered = all.filter(({ own }) => own)
  if (answered.some((one) => answered.some((other) => differences(one.own!, other.own!).length > 0))) return 'differs'
  const guest = sightings.find(({ isGuest }) => isGuest)
  const member = answered.find(({ sighting }) => sighting !== guest)
  const guests = all.find(({ sighting }) => sighting === guest)
  if (!guest) return undefined

  if (!member) {
    // The guest's form of a key that holds the visitor, as `['cart', null]` is of `['cart', 7]`.
    const { key } = all[0]!.opinion
    const instead = all.length === 1 && guests ? sightings.flatMap((other) => onlyOf(other, guest)) : []
    return instead.some(alike(nameOf, key)) && !instead.some(alike(maskKey, key)) ? 'differs' : undefined
  }
  // Pages that are alike may come from a server that does not tell visitors apart.
  if (guests?.own) return wereRun ? 'everyone' : undefined
  if (guests) return guests.failed && !guests.opinion.wasSent ? 'signed-in' : undefined
  // With another id in its key, the guest's may be the same query by chance or by the clock.
  return onlyOf(guest, member.sighting).some(alike(maskKey, member.opinion.key)) ? undefined : 'signed-in'
}
