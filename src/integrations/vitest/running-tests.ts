import type { AsyncLocalStorage } from 'node:async_hooks'
import type { Problem, QueryKey } from '../../core/events.ts'
import { PROBE_SYMBOL, shared } from '../../runtime/probe/global.ts'
import { DELIBERATE_INPUT, listen } from '../../runtime/probe/input.ts'
import { createProbe } from '../../runtime/probe/probe.ts'
import type { TestLookup, WorkerConfig } from './contract.ts'
import { createExportWrapper } from './page-exports.ts'
import { TaskRecording } from './task-recording.ts'
import { isInputFromTest, TEST_INPUT } from './test-input.ts'

interface Task {
  concurrent?: boolean
}

/** What only the current test file's own Vitest knows. */
export interface TestFile {
  config: WorkerConfig
  getPath(): string
  /** Starts the test that Vitest is setting up, if any. Its fixtures and other hooks may run before the plugin's. */
  startEarly(): TaskRecording | undefined
  /** The suite whose `beforeAll` is running, or the file while it is being collected. */
  findSuiteInSetup(): object | undefined
  expectPrefetched(recording: TaskRecording, callback: () => unknown): Promise<void>
}

/** Knows which test is using a client. There is one for a worker, however many files it runs. */
export class RunningTests implements TestLookup {
  file!: TestFile
  readonly #running = new Map<Task, TaskRecording>()
  /** The loads that no one test owns, by their suite or their shared cache. */
  readonly #fileLoads = new Map<object, TaskRecording>()
  readonly #creators = new WeakMap<object, TaskRecording>()
  // Browsers have no such storage.
  readonly #task: AsyncLocalStorage<Task> | undefined
  /** Problems from outside any test, which the next one reports. */
  readonly #problems: Problem[] = []
  /** What any of the file's tests allowed. */
  #allowed: QueryKey[] = []

  constructor() {
    const hooks = globalThis.process?.getBuiltinModule?.('node:async_hooks')
    this.#task = hooks && new hooks.AsyncLocalStorage()
    shared(PROBE_SYMBOL.app, () =>
      createProbe({
        recorderFor: (cache) => this.#findUser(cache)?.recorder,
        onCacheCreated: (cache) => {
          const test = this.findCurrentTest()
          if (test) this.#creators.set(cache, test)
        },
        onProblem: (problem) => (this.findCurrentTest()?.problems ?? this.#problems).push(problem),
        wrapExport: createExportWrapper(
          () => this.findCurrentTest() ?? [...this.#running.values()][0] ?? this.#findSetup(),
        ),
      }),
    )
  }

  startFile(file: TestFile): void {
    this.file = file
    this.takeFileLoads()
    if (typeof window !== 'object') return
    listen(window, TEST_INPUT, this.#onInput)
    listen(window, ['popstate'], this.#onPopState)
  }

  /** The test whose own code is running. */
  findCurrentTest(): TaskRecording | undefined {
    if (this.#running.size === 0) return this.file.startEarly()
    if (this.#running.size === 1) return this.#running.values().next().value
    const task = this.#task?.getStore()
    return task && this.#running.get(task)
  }

  find(task: Task): TaskRecording | undefined {
    return this.#running.get(task)
  }

  start(task: Task): TaskRecording {
    const { config } = this.file
    // Concurrent tests share one URL, so its changes belong to none of them.
    const test = new TaskRecording(config, config.navigations && typeof document === 'object' && !task.concurrent)
    test.problems.push(...this.#problems.splice(0))
    this.#running.set(task, test)
    return test
  }

  stop(task: Task): void {
    this.#allowed.push(...(this.#running.get(task)?.getAllowances() ?? []))
    this.#running.delete(task)
  }

  /** Such a load may fetch what any test of its file may. */
  takeFileLoads(): TaskRecording[] {
    const loads = [...this.#fileLoads.values()]
    for (const load of loads) load.allowed.push(...this.#allowed)
    this.#fileLoads.clear()
    this.#allowed = []
    return loads
  }

  runAs(task: Task, run: () => Promise<void>): Promise<void> {
    return this.#task ? this.#task.run(task, run) : run()
  }

  #getFileLoad(owner: object): TaskRecording {
    if (!this.#fileLoads.has(owner)) this.#fileLoads.set(owner, new TaskRecording(this.file.config))
    return this.#fileLoads.get(owner)!
  }

  #findSetup(): TaskRecording | undefined {
    const suite = this.file.findSuiteInSetup()
    return suite && this.#getFileLoad(suite)
  }

  #findUser(cache: object): TaskRecording | undefined {
    const creator = this.#creators.get(cache)
    const isConcurrent = [...this.#running.keys()].some(({ concurrent }) => concurrent)
    // React schedules the renders of concurrent tests together, so the async context can name the wrong test. A client cannot.
    if (isConcurrent && creator && [...this.#running.values()].includes(creator)) return creator
    // A page that `beforeAll` rendered is one load for as long as it is mounted.
    for (const load of this.#fileLoads.values()) {
      const client = load.recorder.findClient(cache)
      if (client?.inUse && !client.unmounted && load.sharers.size === 0) return load
    }
    if (!isConcurrent) return this.findCurrentTest() ?? (creator ? undefined : this.#findSetup())
    const load = this.#getFileLoad(cache)
    for (const test of this.#running.values()) load.sharers.add(test)
    return load
  }

  readonly #onPopState = (): void => {
    for (const { tracker } of this.#running.values()) tracker?.checkUrl({ revisit: true })
  }

  readonly #onInput = (event: Event): void => {
    const current = this.findCurrentTest()
    const recordings = [...(current ? [current] : this.#running.values()), ...this.#fileLoads.values()]
    if (DELIBERATE_INPUT.includes(event.type)) for (const { tracker } of recordings) tracker?.onInput(event)
    if (recordings.some(({ isLoading }) => isLoading) && isInputFromTest(event, this.file.getPath()))
      for (const recording of recordings) recording.endLoad()
  }
}
