import type { ProbeEvent } from '../../core/events.ts'
import { Recorder } from '../../runtime/probe/recorder.ts'
import type { TestRecord, WorkerConfig } from './contract.ts'
import { watchRouter, type Router, type RouterWatch } from './routers.ts'
import { TestNavigations } from './test-navigations.ts'

// Bound now, before any test can install fake timers.
export const now = performance.now.bind(performance)

/** A router that outlives its test may skip its loaders in the next, though they would have prefetched these. */
const prefetchedByRouter = new WeakMap<Router, Set<string>>()

/** Keeps what the event did to the cache, and leaves its hook out of the verdict. */
function withoutHook(event: ProbeEvent): ProbeEvent {
  if (event.type === 'read') return { type: 'use', query: event.query, client: event.client, at: event.at }
  return event.type === 'fetch' && event.by === 'hook' ? { ...event, duringLoad: false } : event
}

/** All that is recorded for one verdict: a test, a `beforeAll`, or a client that concurrent tests share. */
export class TaskRecording {
  readonly recorder: Recorder
  readonly tracker: TestNavigations | undefined
  readonly allowed: TestRecord['allowed'] = []
  readonly expected: TestRecord['expected'] = []
  readonly problems: TestRecord['problems'] = []
  /** The tests that ran while a shared client was used. */
  readonly sharers = new Set<TaskRecording>()

  readonly #routers = new Map<Router, RouterWatch>()
  /** The events of each `expectPrefetched`, by their places. An open one has no end. */
  readonly #assertions: { start: number; end: number }[] = []
  /** The queries that providers read before a router rendered. */
  readonly #aboveRouter = new Set<string>()
  #hydrates = false
  #loadersEndedAt: number | undefined

  constructor({ settings: { maxPrefetchBytes } }: WorkerConfig, followsNavigations = false) {
    this.tracker = followsNavigations
      ? new TestNavigations({ maxPrefetchBytes, now }, () =>
          this.recorder.clients.every((one) => this.recorder.isLoading(one)),
        )
      : undefined
    this.recorder = new Recorder({
      side: 'test',
      maxPrefetchBytes,
      now,
      next: this.tracker?.forLoad.next,
      // A known router tells a navigation from a redirect, which the address cannot.
      hasNavigated: (pathname) =>
        this.#routers.size === 0 &&
        !this.isAsserting &&
        pathname !== undefined &&
        pathname !== globalThis.location?.pathname,
    })
  }

  get isAsserting(): boolean {
    return this.#assertions.at(-1)?.end === Infinity
  }

  /** Whether input would end a load. */
  get isLoading(): boolean {
    return !this.isAsserting && this.recorder.clients.some(({ inUse, loadEnded }) => inUse && !loadEnded)
  }

  endLoad(): void {
    if (!this.isAsserting) for (const client of this.recorder.clients) client.loadEnded ||= client.inUse
  }

  noteHydration(): void {
    this.#hydrates = true
  }

  noteRouter(router: Router): void {
    if (this.#routers.has(router)) return
    for (const event of this.recorder.journal.events) if (event.type === 'read') this.#aboveRouter.add(event.query)
    const listener = { onLoad: () => (this.#loadersEndedAt = now()), onNavigate: () => this.endLoad() }
    this.#routers.set(router, watchRouter(router, listener))
  }

  /** Opens the load again, and keeps it open through input and navigations. Returns the place of its first event. */
  startAssertion(): number {
    const start = this.recorder.journal.events.length
    this.#assertions.push({ start, end: Infinity })
    this.recorder.restart()
    return start
  }

  /** Returns a record in which only the hooks since `startAssertion` count. */
  endAssertion(file: string): TestRecord {
    const assertion = this.#assertions.at(-1)!
    assertion.end = this.recorder.journal.events.length
    this.endLoad()
    const record = this.#createRecord(file, (index) => index >= assertion.start)
    return { ...record, isAssertion: true, expected: [], allowed: this.getAllowances(), prefetchedEarlier: [] }
  }

  getAllowances(): TestRecord['allowed'] {
    return [...this.allowed, ...this.expected.map(({ key }) => key)]
  }

  finish(file: string): TestRecord {
    const navigations = this.tracker?.finish() ?? []
    const isOwn = (index: number): boolean => this.#assertions.every(({ start, end }) => index < start || index >= end)
    const record = this.#createRecord(file, isOwn)
    for (const [router, watch] of this.#routers) {
      watch.stop()
      const prefetched = record.events.flatMap((event) => (event.type === 'prefetch' ? event.query : []))
      prefetchedByRouter.set(router, new Set([...(prefetchedByRouter.get(router) ?? []), ...prefetched]))
    }
    return { ...record, navigations, overflowed: record.overflowed || this.tracker?.overflowed === true }
  }

  /** A route's loader could have prefetched, whatever a provider above the router waited for. */
  #withoutProviders(event: ProbeEvent): ProbeEvent {
    if (event.type !== 'read' || !event.after?.every((query) => this.#aboveRouter.has(query))) return event
    return { ...event, after: undefined, keyFromResult: undefined }
  }

  #createRecord(file: string, countsHook: (index: number) => boolean): TestRecord {
    const { recorder, allowed, expected, problems } = this
    const users = [this, ...this.sharers]
    const watches = users.flatMap((user) => [...user.#routers.values()])
    const loaderClients = watches.flatMap((watch) => watch.getClients())
    recorder.seal()
    return {
      file,
      events: recorder.journal.events.map((event, index) =>
        countsHook(index) ? this.#withoutProviders(event) : withoutHook(event),
      ),
      navigations: [],
      allowed,
      expected,
      problems,
      hydrates: users.some((user) => user.#hydrates),
      rendersRoute: watches.some((watch) => watch.isOnAppRoute()),
      routerHasOtherClient:
        loaderClients.length > 0 && !loaderClients.some((client) => recorder.findClient(client.getQueryCache())?.inUse),
      loadersEndedAt: this.#loadersEndedAt,
      prefetchedEarlier: [...this.#routers.keys()].flatMap((router) => [...(prefetchedByRouter.get(router) ?? [])]),
      overflowed: recorder.overflowed,
      failed: false,
    }
  }
}
