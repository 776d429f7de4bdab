import type { AsyncLocalStorage } from 'node:async_hooks'
import type { Problem } from '../audit/events.ts'
import { PROBE_SYMBOL, shared } from '../probe/global.ts'
import { DELIBERATE_INPUT, listen } from '../probe/input.ts'
import { createProbe } from '../probe/probe.ts'
import { Recorder } from '../probe/recorder.ts'
import type { TestRecord } from './contract.ts'
import { TestTrail } from './test-trail.ts'

// Testing Library can hover and focus, which a page does not count as the end of its load.
const HOVER = ['pointerover', 'pointerenter', 'pointermove', 'mouseover', 'mouseenter', 'mousemove']
const OTHER_INPUT = [
  'keyup',
  'keypress',
  'pointerup',
  'mouseup',
  'dblclick',
  'contextmenu',
  'touchend',
  'paste',
  'drop',
  'scroll',
]
const FOCUS = ['focusin', 'focusout', 'focus', 'blur']

// Bound now, before any test can install fake timers.
const now = performance.now.bind(performance)

export interface RunningTest extends Pick<TestRecord, 'allowed' | 'expected' | 'problems' | 'sawUnownedClient'> {
  recorder: Recorder
  trail?: TestTrail
}

/** Knows which test is using a client. There is one for a worker, however many files it runs. */
export class RunningTests {
  readonly #running = new Map<object, RunningTest>()
  readonly #creators = new WeakMap<object, RunningTest>()
  // Browsers have no such storage.
  readonly #task: AsyncLocalStorage<object> | undefined
  /** Problems from outside any test, which the next one reports. */
  #problems: Problem[] = []
  /** Starts the test that Vitest is setting up, if any. Its fixtures and other hooks may run before the plugin's. */
  startEarly: () => RunningTest | undefined = () => undefined

  constructor() {
    const hooks = globalThis.process?.getBuiltinModule?.('node:async_hooks')
    this.#task = hooks && new hooks.AsyncLocalStorage()
    shared(PROBE_SYMBOL.app, () =>
      createProbe({
        recorderFor: (cache) => this.#userOf(cache)?.recorder,
        onCacheCreated: (cache) => {
          const test = this.current()
          if (test) this.#creators.set(cache, test)
        },
        onProblem: (problem) => (this.current()?.problems ?? this.#problems).push(problem),
      }),
    )
  }

  /** The test whose own code is running. */
  current(): RunningTest | undefined {
    if (this.#running.size === 0) return this.startEarly()
    if (this.#running.size === 1) return this.#running.values().next().value
    const task = this.#task?.getStore()
    return task && this.#running.get(task)
  }

  // React schedules the renders of concurrent tests together, so the async context can name the wrong test. A client cannot.
  #userOf(cache: object): RunningTest | undefined {
    if (this.#running.size <= 1) return this.current()
    const creator = this.#creators.get(cache)
    if (!creator) for (const test of this.#running.values()) test.sawUnownedClient = true
    return creator
  }

  start(task: object, maxPrefetchBytes: number, followsNavigations: boolean): RunningTest {
    const isLoading = (): boolean => recorder.clients.every((client) => recorder.isLoading(client))
    const trail = followsNavigations ? new TestTrail({ maxPrefetchBytes, now }, isLoading) : undefined
    const recorder: Recorder = new Recorder({
      side: 'test',
      maxPrefetchBytes,
      now,
      next: trail?.forLoad.next,
      hasNavigated: (pathname) => pathname !== undefined && pathname !== globalThis.location?.pathname,
    })
    const test = { recorder, trail, allowed: [], expected: [], problems: this.#problems, sawUnownedClient: false }
    this.#problems = []
    this.#running.set(task, test)
    return test
  }

  find(task: object): RunningTest | undefined {
    return this.#running.get(task)
  }

  stop(task: object): void {
    this.#running.delete(task)
  }

  runAs(task: object, run: () => Promise<void>): Promise<void> {
    return this.#task ? this.#task.run(task, run) : run()
  }

  listenForInput(target: EventTarget): void {
    listen(target, [...DELIBERATE_INPUT, ...HOVER, ...OTHER_INPUT, ...FOCUS], this.#onInput)
    listen(target, ['popstate'], this.#onPopState)
  }

  readonly #onPopState = (): void => {
    for (const { trail } of this.#running.values()) trail?.checkUrl({ revisit: true })
  }

  readonly #onInput = (event: Event): void => {
    const { type, isTrusted } = event
    // A real browser sends these by itself, when content appears under the resting pointer.
    if (isTrusted && (HOVER.includes(type) || type === 'scroll')) return
    const current = this.current()
    for (const { recorder, trail } of current ? [current] : this.#running.values()) {
      if (DELIBERATE_INPUT.includes(type)) trail?.onInput(event)
      // `autoFocus` moves the focus while the app is still mounting.
      for (const client of recorder.clients)
        client.loadEnded ||= FOCUS.includes(type) ? client.providerMounted : client.inUse
    }
  }
}
