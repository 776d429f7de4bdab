import type { Comparison, QueryComparison } from '../audit/comparison.ts'
import type { Audience } from '../audit/finding.ts'
import { answersTo, type Answer, type Answers, type Sighting } from './answers.ts'
import { audienceOf, reachOf, type Reach } from './audience.ts'
import { faultOf, guestTraits, ownPathsOf } from './sent.ts'
import { differences } from './traits.ts'

/** A difference outweighs a likeness, and a guest's answer on any page outweighs its lack on another. */
const WEIGHTS: Reach[] = ['signed-in', 'everyone', 'differs']

function isLikeGuest({ own, failed }: Answer, { all }: Answers, reach: Reach | undefined): boolean {
  const guest = all.find(({ sighting }) => sighting.isGuest)
  if (!guest) return reach === undefined
  return guest.failed === failed && (!own || !guest.own || differences(own, guest.own).length === 0)
}

/** Compares the visitors of each route, and remembers what the routes so far have shown. */
export class Comparer {
  readonly #reaches = new Map<string, Reach>()
  readonly #unanswered = new Set<string>()
  readonly #toldApart = new Set<string>()

  /** Returns each visitor's comparison, by name. */
  compare(sightings: readonly Sighting[]): Map<string, Comparison> {
    const turnsGuestsAway = sightings.some(({ isGuest, loads }) => isGuest && loads.length === 0)
    const visitors = sightings.map(({ visitor }) => visitor)
    const comparisons = new Map<string, Comparison>()
    for (const { visitor, caching, loads } of sightings) {
      comparisons.set(visitor, { visitor, visitors, caching, turnsGuestsAway, queries: [] })
      if (turnsGuestsAway !== (loads.length === 0)) this.#toldApart.add(visitor)
    }

    for (const query of new Set(sightings.flatMap(({ loads }) => [...(loads[0]?.keys() ?? [])]))) {
      const answers = answersTo(query, sightings)
      const here = reachOf(answers, sightings)
      const reach = this.#learn(query, here, answers)
      const needsRefetch = answers.all.some((each) => each.opinion.replaced && guestTraits(each, answers).length > 0)
      for (const answer of answers.all) {
        const { visitor } = answer.sighting
        if (!isLikeGuest(answer, answers, here)) this.#toldApart.add(visitor)
        comparisons.get(visitor)!.queries.push({
          query,
          audience: audienceOf(reach),
          ownPaths: ownPathsOf(answer, answers, here && reach),
          fault: faultOf(answer, answers),
          needsRefetch,
        })
      }
    }
    return comparisons
  }

  audienceOf(query: string): Audience | undefined {
    return audienceOf(this.#reaches.get(query))
  }

  reachOf(query: string): Reach | undefined {
    return this.#reaches.get(query)
  }

  /** For a navigation, whose queries are not run again. */
  knownAudiences(): QueryComparison[] {
    return [...this.#reaches].map(([query, reach]) => ({ query, audience: audienceOf(reach) }))
  }

  /** Whether this visitor has got anything that the guest has not. */
  isToldApart(visitor: string): boolean {
    return this.#toldApart.has(visitor)
  }

  /** How many queries have a function that gave nobody an answer to compare. */
  get unanswered(): number {
    return this.#unanswered.size
  }

  #learn(query: string, here: Reach | undefined, { all, wereRun }: Answers): Reach | undefined {
    if (wereRun && all.every(({ own }) => !own)) this.#unanswered.add(query)
    const reach = WEIGHTS.findLast((each) => each === here || each === this.#reaches.get(query))
    if (reach) this.#reaches.set(query, reach)
    return reach
  }
}
