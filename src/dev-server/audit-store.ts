import { LRUCache } from 'lru-cache'
import type { Audit } from '../audit/finding.ts'
import type { Announcer } from './announcer.ts'

const MOST_URLS = 400

interface Latest {
  number: number
  audit: Audit
  /** The last audit of this URL that was complete. */
  settled?: Audit
}

/** The latest audit of each URL. */
export class LatestAudits {
  readonly #announcer: Announcer
  readonly #latest = new LRUCache<string, Latest>({ max: MOST_URLS })
  #count = 0

  constructor(announcer: Announcer) {
    this.#announcer = announcer
  }

  /** A place among all loads, so that an older tab cannot overwrite a newer one's audit. */
  nextNumber(): number {
    return (this.#count += 1)
  }

  list(): Audit[] {
    return [...this.#latest.values()].map(({ audit }) => audit).sort((a, b) => (a.name < b.name ? -1 : 1))
  }

  store(audit: Audit, number: number): void {
    const previous = this.#latest.get(audit.name)
    if (previous && previous.number > number) return
    const complete = audit.settled && !audit.incomplete
    if (complete && previous?.settled) this.#announcer.forgetFixed(previous.settled, audit)
    this.#latest.set(audit.name, { number, audit, settled: complete ? audit : previous?.settled })
  }

  /** Takes back the audit of a load that never reached its URL, so that the one before it holds again. */
  withdraw(name: string, number: number): void {
    const latest = this.#latest.get(name)
    if (latest?.number !== number) return
    if (latest.settled && latest.settled !== latest.audit) latest.audit = latest.settled
    else this.#latest.delete(name)
  }
}
