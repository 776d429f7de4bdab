import type { QueryKey } from '../events.ts'
import type { Audience } from '../finding.ts'
import { maskKey } from '../keys/mask-ids.ts'
import { getKeyName } from '../keys/prefix.ts'
import type { Answer, Answers, VisitorLoads } from './answers.ts'
import type { Replay } from './replay.ts'
import { differences } from './traits.ts'

/** `signed-in` is personal only until some page shows that guests get it too. */
export type Reach = 'differs' | 'signed-in' | 'everyone'

export function getAudience(reach: Reach | undefined): Audience | undefined {
  return reach && (reach === 'everyone' ? 'public' : 'personal')
}

/** A key that is drawn at random from two is the same this often, for two visitors, once in 128 times. */
const LOADS_TO_RULE_OUT_CHANCE = 4

const alike = (view: (key: QueryKey) => QueryKey, key: QueryKey) => (other: Replay) =>
  JSON.stringify(view(other.key)) === JSON.stringify(view(key))

/** The queries that the first visitor has and the second has not. */
function listExclusiveQueries({ loads: [own] }: VisitorLoads, { loads: [other] }: VisitorLoads): Replay[] {
  return [...(own?.values() ?? [])].filter(({ query }) => !other?.has(query))
}

/**
 * Two visitors have one key with different ids in it. It holds the visitor if each gets their own every time,
 * and otherwise a random number or the clock. `open` means that further loads could tell.
 */
function originOfIds(answer: Answer, others: readonly VisitorLoads[]): 'none' | 'visitor' | 'chance' | 'open' {
  const { visit, replay } = answer
  const counterparts = others.flatMap((other) =>
    listExclusiveQueries(other, visit)
      .filter(alike(maskKey, replay.key))
      .map(({ query }) => other.loads.every((load) => load.has(query))),
  )
  if (counterparts.length === 0) return 'none'
  if (counterparts.includes(false) || !visit.loads.every((load) => load.has(replay.query))) return 'chance'
  return visit.loads.length < LOADS_TO_RULE_OUT_CHANCE ? 'open' : 'visitor'
}

export function hasOpenIds({ all }: Answers, visits: readonly VisitorLoads[]): boolean {
  const guests = visits.filter(({ isGuest }) => isGuest)
  return !all.some(({ visit }) => visit.isGuest) && originOfIds(all[0]!, guests) === 'open'
}

export function getReach({ all, wereRun }: Answers, visits: readonly VisitorLoads[]): Reach | undefined {
  const answered = all.filter(({ own }) => own)
  if (answered.some((one) => answered.some((other) => differences(one.own!, other.own!).length > 0))) return 'differs'
  const guest = visits.find(({ isGuest }) => isGuest)
  const member = answered.find(({ visit }) => visit !== guest)
  const guests = all.find(({ visit }) => visit === guest)
  if (!guest) return undefined
  const isOwnKey = (answer: Answer, others: readonly VisitorLoads[]): boolean =>
    ['none', 'visitor'].includes(originOfIds(answer, others))

  if (!member) {
    // The guest's form of a key that holds the visitor, as `['cart', null]` is of `['cart', 7]`.
    if (!guests || all.length > 1) return undefined
    const hasOtherForm = visits.some((other) =>
      listExclusiveQueries(other, guest).some(alike(getKeyName, guests.replay.key)),
    )
    return hasOtherForm && isOwnKey(guests, visits) ? 'differs' : undefined
  }
  // Pages that are alike may come from a server that does not tell visitors apart.
  if (guests?.own) return wereRun ? 'everyone' : undefined
  if (guests) return guests.failed && !guests.replay.wasSent ? 'signed-in' : undefined
  if (answered.some(({ replay }) => replay.isOpenToGuests)) {
    // The key may still hold the visitor, which only another one can show.
    if (answered.length > 1) return 'everyone'
    const others = visits.filter((other) => other !== guest && other !== member.visit)
    if (originOfIds(member, others) === 'none' && originOfIds(member, [guest]) === 'none') return undefined
  }
  return isOwnKey(member, [guest]) ? 'signed-in' : undefined
}
