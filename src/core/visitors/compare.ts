import type { Comparison, QueryComparison } from '../comparison.ts'
import type { QueryKey } from '../events.ts'
import { redactKey } from '../keys/redact.ts'
import { maskKey } from '../keys/mask-ids.ts'
import { answersTo, wasRun, type Answer, type Answers, type VisitorLoads } from './answers.ts'
import { getAudience, hasOpenIds, getReach, type Reach } from './audience.ts'
import { findSentFault, guestTraits, findOwnPaths } from './sent.ts'
import { differences } from './traits.ts'

/** A difference outweighs a likeness, and a guest's answer on any page outweighs its lack on another. */
const WEIGHTS: Reach[] = ['signed-in', 'everyone', 'differs']

function isLikeGuest({ own, failed }: Answer, { all }: Answers, reach: Reach | undefined): boolean {
  const guest = all.find(({ visit }) => visit.isGuest)
  if (!guest) return reach === undefined
  return guest.failed === failed && (!own || !guest.own || differences(own, guest.own).length === 0)
}

/** Whether an error could rest on these loads, and so on chance: a coin that fell twice the same way, or a random key. */
export function needsAnotherLoad(visits: readonly VisitorLoads[]): boolean {
  const shared = visits.filter(({ isGuest, caching }) => !isGuest && caching === 'shared')
  return shared.some(({ loads }) =>
    [...(loads[0]?.values() ?? [])].some(({ query, wasSent }) => {
      const answers = answersTo(query, visits)
      return (wasSent && loads.length === 1 && getReach(answers, visits) !== 'everyone') || hasOpenIds(answers, visits)
    }),
  )
}

function isSentDifferently({ all }: Answers): boolean {
  const sent = all.flatMap((answer) => answer.sent ?? [])
  return sent.some((traits) => differences(sent[0]!, traits).length > 0)
}

const queriesIn = (visits: readonly VisitorLoads[]): Set<string> =>
  new Set(visits.flatMap(({ loads }) => [...(loads[0]?.keys() ?? [])]))

const shownKey = (key: QueryKey): string => JSON.stringify(redactKey(key))

/** Compares the visitors of each route, and remembers what the routes so far have shown. */
export class Comparer {
  readonly #reaches = new Map<string, Reach>()
  readonly #queriesByKey = new Map<string, string>()
  readonly #unanswered = new Set<string>()
  /** The queries that a guest was sent, though their page may have given no replay. */
  readonly #sentToGuests = new Set<string>()
  readonly #loadedTwice = new Set<string>()
  /** For each visitor who was compared with the guest, whether they have got the same so far. */
  readonly #likeGuest = new Map<string, boolean>()
  readonly #notReplayed = new Map<string, QueryKey>()
  readonly #isSpelled: Answers['isShown'] | undefined

  /** `isSpelled` tells whether the source has a word. A field's name that it lacks may be data, such as a user's name. */
  constructor(isSpelled?: Answers['isShown']) {
    this.#isSpelled = isSpelled
  }

  /** Whether these loads hold a query that takes a second one to compare. Each query gets that once, whatever its ids. */
  claimSecondLoad(visits: readonly VisitorLoads[]): boolean {
    const { size } = this.#loadedTwice
    for (const query of queriesIn(visits)) {
      // With no function in the browser, only a second load can tell a visitor's own answer from one that just varies.
      if (wasRun(query, visits)) continue
      const answers = answersTo(query, visits)
      if (isSentDifferently(answers)) this.#loadedTwice.add(JSON.stringify(maskKey(answers.all[0]!.replay.key)))
    }
    return this.#loadedTwice.size > size
  }

  /** Returns each visitor's comparison, by name. */
  compare(visits: readonly VisitorLoads[]): Map<string, Comparison> {
    const turnsGuestsAway = visits.some(({ isGuest, loads }) => isGuest && loads.length === 0)
    const hasGuest = visits.some(({ isGuest }) => isGuest)
    const visitors = visits.map(({ visitor }) => visitor)
    const comparisons = new Map<string, Comparison>()
    for (const { visitor, caching, loads } of visits) {
      comparisons.set(visitor, { visitor, visitors, caching, turnsGuestsAway, queries: [] })
      if (hasGuest) this.#noteLikeness(visitor, turnsGuestsAway === (loads.length === 0))
    }

    for (const query of queriesIn(visits)) {
      const answers = answersTo(query, visits, this.#isSpelled)
      const here = getReach(answers, visits)
      const reach = this.#learn(query, here, answers)
      const needsRefetch = answers.all.some((each) => each.replay.replaced && guestTraits(each, answers).length > 0)
      for (const answer of answers.all) {
        const { visitor } = answer.visit
        this.#noteLikeness(visitor, hasGuest && !answer.replay.mayWrite && isLikeGuest(answer, answers, here))
        comparisons.get(visitor)!.queries.push({
          query,
          audience: getAudience(reach),
          ownPaths: findOwnPaths(answer, answers, here && reach),
          fault: findSentFault(answer, answers),
          needsRefetch,
        })
      }
    }
    return comparisons
  }

  /** By the key as a finding has it. */
  getReach(key: QueryKey): Reach | undefined {
    return this.#reaches.get(this.#queriesByKey.get(shownKey(key)) ?? '')
  }

  /** For a navigation, whose queries are not run again. */
  knownAudiences(): QueryComparison[] {
    return [...this.#reaches].map(([query, reach]) => ({ query, audience: getAudience(reach) }))
  }

  isLikeGuest(visitor: string): boolean {
    return this.#likeGuest.get(visitor) ?? false
  }

  /** How many queries have a function that gave nobody an answer to compare. */
  get unanswered(): number {
    return this.#unanswered.size
  }

  /** The keys of the queries whose function may write, once each whatever their ids. */
  get notReplayed(): QueryKey[] {
    return [...this.#notReplayed.values()]
  }

  #noteLikeness(visitor: string, isAlike: boolean): void {
    this.#likeGuest.set(visitor, isAlike && this.#likeGuest.get(visitor) !== false)
  }

  #learn(query: string, here: Reach | undefined, { all, wereRun }: Answers): Reach | undefined {
    if (wereRun && all.every(({ own }) => !own)) this.#unanswered.add(query)
    const { key } = all[0]!.replay
    if (all.some(({ replay }) => replay.mayWrite)) this.#notReplayed.set(JSON.stringify(maskKey(key)), redactKey(key))
    this.#queriesByKey.set(shownKey(key), query)
    const reach = WEIGHTS.findLast((each) => each === here || each === this.#reaches.get(query))
    if (all.some(({ visit, sent, failed }) => visit.isGuest && sent && !failed)) this.#sentToGuests.add(query)
    if (reach === 'signed-in' && this.#sentToGuests.has(query)) this.#reaches.delete(query)
    else if (reach) this.#reaches.set(query, reach)
    return this.#reaches.get(query)
  }
}
