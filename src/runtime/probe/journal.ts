import type { ProbeEvent, Site } from '../../core/events.ts'
import { describeTypes, measureData } from './data-shape.ts'
import type { Query } from './library.ts'
import { snapshotKey } from '../../core/keys/snapshot.ts'

export interface JournalOptions {
  /** Absent on a server, since sizes are of what reaches the browser. */
  maxPrefetchBytes?: number
  /** Makes a function that swaps a site for its text. Without one, sites stay as they were taken. */
  siteSealer?(): (site: Site) => Site
}

/** The key, function or data that an event will describe. */
function getSubject(event: ProbeEvent, { queryKey, options, state }: Query): unknown {
  if (event.type === 'key') return queryKey
  if (event.type === 'fetch') return options.queryFn
  return event.type === 'arrive' || event.type === 'end' ? state.data : undefined
}

/** Events in their order. Describing the app's values is slow, so that waits for `seal`. */
export class Journal {
  readonly #options: JournalOptions
  readonly #codes = new Map<string, number>()
  #events: ProbeEvent[] = []
  /** One for each event that is not sealed yet. */
  #subjects: unknown[] = []

  constructor(options: JournalOptions) {
    this.#options = options
  }

  get events(): readonly ProbeEvent[] {
    return this.#events
  }

  get isSealed(): boolean {
    return this.#subjects.length === 0
  }

  add(event: ProbeEvent, query?: Query): void {
    this.#events.push(event)
    this.#subjects.push(query && getSubject(event, query))
  }

  /** Does the costly work, and lets go of the app's keys, functions and data. */
  seal(): void {
    if (this.isSealed) return
    const subjects = this.#subjects
    const sealSite = this.#options.siteSealer?.()
    this.#subjects = []
    try {
      this.#events.slice(-subjects.length).forEach((event, index) => {
        if (sealSite && 'site' in event) event.site &&= sealSite(event.site)
        this.#describe(event, subjects[index])
      })
    } catch (error) {
      // What is half sealed may hold the app's objects, and must never leave.
      this.#events = []
      throw error
    }
  }

  /** Hands the events over. */
  drain(): ProbeEvent[] {
    this.seal()
    return this.#events.splice(0)
  }

  #describe(event: ProbeEvent, subject: unknown): void {
    const { maxPrefetchBytes } = this.#options
    if (event.type === 'key') event.key = snapshotKey(subject)
    else if (event.type === 'fetch') event.code = this.#numberFunction(subject)
    else if (event.type === 'arrive' || (event.type === 'end' && event.error === undefined))
      event.shape = maxPrefetchBytes === undefined ? describeTypes(subject) : measureData(subject, maxPrefetchBytes)
  }

  /** Numbers a function by its text, since each row of a list has a closure of its own. */
  #numberFunction(queryFn: unknown): number {
    const text = typeof queryFn === 'function' ? Function.prototype.toString.call(queryFn) : ''
    if (!this.#codes.has(text)) this.#codes.set(text, this.#codes.size)
    return this.#codes.get(text)!
  }
}
