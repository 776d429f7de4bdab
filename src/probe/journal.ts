import type { ProbeEvent, Site } from '../audit/events.ts'
import { describeTypes, measureData } from './data-shape.ts'
import type { Query } from './library.ts'
import { QueryRecord, type Sealer } from './query-record.ts'
import { snapshotKey } from './snapshot-key.ts'

export interface JournalOptions {
  /** Absent on a server, since sizes are of what reaches the browser. */
  maxPrefetchBytes?: number
  /** Makes a function that swaps a site for its text. Without one, sites stay as they were taken. */
  siteSealer?(): (site: Site) => Site
}

/** What happened, in its order: each entry is an event, or stands for the next step that a query's record holds. */
export class Journal {
  readonly #options: JournalOptions
  readonly #codes = new Map<string, number>()
  #entries: (ProbeEvent | QueryRecord)[] = []
  #sealedCount = 0
  /** The data or the function that an event has yet to describe. */
  #loans: [ProbeEvent, unknown][] = []

  constructor(options: JournalOptions) {
    this.#options = options
  }

  get length(): number {
    return this.#entries.length
  }

  get isSealed(): boolean {
    return this.#sealedCount === this.#entries.length
  }

  add(entry: ProbeEvent | QueryRecord): void {
    this.#entries.push(entry)
  }

  borrowFor(event: ProbeEvent, { options, state }: Query): void {
    if (event.type === 'fetch') this.#loans.push([event, options.queryFn])
    else if (event.type === 'arrive' || (event.type === 'end' && event.error === undefined))
      this.#loans.push([event, state.data])
  }

  /** Does the costly work, and lets go of the app's keys, functions and data. */
  seal(): void {
    if (this.isSealed) return
    const sealer = this.#sealer()
    const [entries, loans] = [this.#entries.slice(this.#sealedCount), this.#loans]
    this.#sealedCount = this.#entries.length
    this.#loans = []
    try {
      for (const entry of entries) {
        if (entry instanceof QueryRecord) entry.seal(sealer)
        else if ('site' in entry) entry.site &&= sealer.site(entry.site)
      }
      for (const [event, value] of loans) {
        if (event.type === 'fetch') event.code = sealer.code(value)
        else if (event.type === 'arrive' || event.type === 'end') event.shape = sealer.shape(value)
      }
    } catch (error) {
      // What is half sealed may hold the app's data, and must never leave.
      for (const entry of this.#entries) if (entry instanceof QueryRecord) entry.nextEvent()
      this.#clear()
      throw error
    }
  }

  /** The events that no record stands for. Every sign of a fault is among them. */
  unusual(): ProbeEvent[] {
    return this.#entries.filter((entry): entry is ProbeEvent => !(entry instanceof QueryRecord))
  }

  /** Makes the events, and hands them over. */
  drain(): ProbeEvent[] {
    this.seal()
    const entries = this.#entries
    this.#clear()
    return entries.map((entry) => (entry instanceof QueryRecord ? entry.nextEvent() : entry))
  }

  #clear(): void {
    this.#entries = []
    this.#sealedCount = 0
  }

  #sealer(): Sealer {
    const { maxPrefetchBytes, siteSealer } = this.#options
    return {
      key: snapshotKey,
      site: siteSealer?.() ?? ((site) => site),
      code: (queryFn) => this.#codeOf(queryFn),
      shape: (data) => (maxPrefetchBytes === undefined ? describeTypes(data) : measureData(data, maxPrefetchBytes)),
    }
  }

  /** Numbers a function by its text, since each row of a list has a closure of its own. */
  #codeOf(queryFn: unknown): number {
    const text = typeof queryFn === 'function' ? Function.prototype.toString.call(queryFn) : ''
    if (!this.#codes.has(text)) this.#codes.set(text, this.#codes.size)
    return this.#codes.get(text)!
  }
}
