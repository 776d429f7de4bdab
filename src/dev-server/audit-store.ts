import { LRUCache } from 'lru-cache'
import type { Audit } from '../core/finding.ts'
import type { Announcer } from './announcer.ts'
import { mayRead, type Machine } from './machine.ts'

const MOST_URLS = 800

/** Whose load it is, and its place among all loads, so that an older tab cannot overwrite a newer one's audit. */
export interface LoadOrder {
  machine: Machine
  number: number
}

interface Latest extends LoadOrder {
  audit: Audit
  /** The last audit of this URL that was complete. */
  settled?: Audit
}

type Kind = 'load' | 'navigation'

const getKind = ({ from }: Audit): Kind => (from === undefined ? 'load' : 'navigation')
const getKey = (kind: Kind, name: string, { machine }: LoadOrder): string => JSON.stringify([kind, name, machine])

/** For each machine, the audit of its latest load of each URL, and of its latest navigation there. */
export class AuditStore {
  readonly #announcer: Announcer
  readonly #latest = new LRUCache<string, Latest>({ max: MOST_URLS })
  #count = 0

  constructor(announcer: Announcer) {
    this.#announcer = announcer
  }

  createOrder(machine: Machine): LoadOrder {
    return { machine, number: (this.#count += 1) }
  }

  /** The latest for each URL, of those that `reader` may see. */
  list(kind: Kind, reader: Machine): Audit[] {
    const oldestFirst = [...this.#latest.values()]
      .filter(({ audit, machine }) => getKind(audit) === kind && mayRead(reader, machine))
      .sort((a, b) => a.number - b.number)
    const byName = new Map(oldestFirst.map(({ audit }) => [audit.name, audit]))
    return [...byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1))
  }

  store(audit: Audit, order: LoadOrder): void {
    const key = getKey(getKind(audit), audit.name, order)
    const previous = this.#latest.get(key)
    if (previous && previous.number > order.number) return
    const complete = audit.settled && !audit.incomplete
    if (complete && previous?.settled) this.#announcer.forgetFixed(previous.settled, audit)
    this.#latest.set(key, { ...order, audit, settled: complete ? audit : previous?.settled })
  }

  /** Takes back the audit of a navigation that never reached its URL, so that the one before it holds again. */
  withdraw(name: string, order: LoadOrder): void {
    const key = getKey('navigation', name, order)
    const latest = this.#latest.get(key)
    if (latest?.number !== order.number) return
    if (latest.settled && latest.settled !== latest.audit) latest.audit = latest.settled
    else this.#latest.delete(key)
  }
}
