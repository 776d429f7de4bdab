import type * as Vitest from 'vitest'
import type { Finding } from '../../core/finding.ts'
import { relativePath } from '../../core/places/paths.ts'
import { shared } from '../../runtime/probe/global.ts'
import { groupFindings } from '../../reporters/groups.ts'
import { addAttempt, newsIn } from './attempts.ts'
import {
  CONTEXT_KEY,
  TESTS_SYMBOL,
  type GuardMeta,
  type TestOutcome,
  type TestRecord,
  type TestVerdict,
  type WorkerConfig,
} from './contract.ts'
import { describeUncheckedRender, findingFailure, unmetExpectation, type Trace } from './failure.ts'
import { RunningTests } from './running-tests.ts'
import { now, type TaskRecording } from './task-recording.ts'
import { waitForRender } from './wait-for-render.ts'

type Test = Vitest.RunnerTestCase
type Task = Vitest.RunnerTask

export type VitestApi = Pick<typeof Vitest, 'inject' | 'beforeEach' | 'afterAll' | 'vi'> &
  Partial<Pick<typeof Vitest, 'aroundEach' | 'TestRunner'>>

export type Judge = (test: TestRecord, config: WorkerConfig) => Promise<TestVerdict & { trace: Trace }>

/** Leaves `expectPrefetched` the time to say why it gave up, before the test times out. */
const SHARE_OF_TIMEOUT = 0.8

/** No public API names the suite that is running, nor before Vitest 4.1 the test. */
function getWorkerState(): { current?: Task; filepath?: string } {
  return Reflect.get(globalThis, '__vitest_worker__') ?? {}
}

/** The test that is under way, unless it is one of several. */
function findTestUnderWay({ TestRunner }: VitestApi): Test | undefined {
  const task = TestRunner ? TestRunner.getCurrentTest() : getWorkerState().current
  return task?.type === 'test' && task.result?.state === 'run' && !task.concurrent ? task : undefined
}

const isError = ({ severity }: Finding): boolean => severity === 'error'

/** Registers the hooks that watch and judge every test of the current file. */
export function guardTests(vitest: VitestApi, judge: Judge): void {
  const config = vitest.inject(CONTEXT_KEY as never) as WorkerConfig
  const tests = shared(TESTS_SYMBOL, () => new RunningTests())
  /** For each test, the errors that its findings have raised in its attempts so far. */
  const raised = new WeakMap<Task, Error[]>()
  const running = new WeakMap<TaskRecording, { deadline: number; assertions: TestOutcome[] }>()
  let file: Vitest.RunnerTestFile | undefined
  const getFileName = (): string => relativePath(config.root, file!.filepath)

  /** Adds the verdict to the task's outcome, and returns its failures. */
  async function conclude(task: Task, record: TestRecord): Promise<Error[]> {
    const meta = task.meta as GuardMeta
    const earlier = meta.prefetchGuard
    if (!earlier && record.events.length + record.expected.length + record.problems.length === 0) return []
    const { outcome, unmet, trace } = await judge(record, config)
    if (task.result?.state === 'skip') return []
    meta.prefetchGuard = addAttempt(earlier, outcome)
    const groups = groupFindings(newsIn(outcome, earlier).filter(isError))
    raised.set(task, [...(raised.get(task) ?? []), ...groups.map((group) => findingFailure(group, trace))])
    return [
      ...unmet.map(({ key, path }) => unmetExpectation(key, trace(path))),
      ...outcome.notices.map((notice) => new Error(`[prefetch-guard] ${notice}`)),
    ]
  }

  /** Vitest takes an array as so many errors, and gives each its own code frame. */
  function raise(task: Task, others: Error[]): void {
    const failures = [...(raised.get(task) ?? []), ...others]
    if (failures.length > 0) throw failures
  }

  async function finish(test: Test, recording: TaskRecording): Promise<void> {
    tests.stop(test)
    const failed = test.result?.state === 'fail'
    const others = await conclude(test, { ...recording.finish(getFileName()), failed })
    const meta = test.meta as GuardMeta
    // A test that passed has caught the rejection, and so expects those findings.
    for (const { findings, ...outcome } of running.get(recording)!.assertions) {
      const kept = failed ? findings : findings.filter((finding) => !isError(finding))
      meta.prefetchGuard = addAttempt(meta.prefetchGuard, { ...outcome, findings: kept })
    }
    raise(test, others)
  }

  function start(test: Test): TaskRecording {
    file = test.file
    const recording = tests.start(test)
    running.set(recording, { deadline: now() + (test.timeout || Infinity) * SHARE_OF_TIMEOUT, assertions: [] })
    // This runs after cleanup, even when an `afterEach` throws, and where app code cannot catch the failure.
    test.context.onTestFinished(() => finish(test, recording))
    return recording
  }

  async function expectPrefetched(recording: TaskRecording, callback: () => unknown): Promise<void> {
    const { deadline, assertions } = running.get(recording)!
    const unchecked = new Error()
    const firstEvent = recording.startAssertion()
    let record: TestRecord
    const rendered = await (async () => callback())()
      .then(() => waitForRender(recording, firstEvent, deadline, vitest.vi))
      .finally(() => (record = recording.endAssertion(getFileName())))
    const { outcome, trace } = await judge(record!, config)
    assertions.push(outcome)
    const [first, ...others] = groupFindings(outcome.findings.filter(isError))
    if (first) throw findingFailure(first, trace, others)
    const reason = describeUncheckedRender(rendered, outcome)
    if (reason)
      throw Object.assign(unchecked, { message: reason, stack: unchecked.stack?.replace(/.*/, `Error: ${reason}`) })
  }

  tests.startFile({
    config,
    expectPrefetched,
    getPath: () => getWorkerState().filepath ?? '',
    startEarly() {
      const test = findTestUnderWay(vitest)
      return test && start(test)
    },
    findSuiteInSetup() {
      const { current } = getWorkerState()
      if (current?.type !== 'suite' || (current.result && current.result.hooks?.beforeAll !== 'run')) return undefined
      file = current.file
      return current
    },
  })
  // Since Vitest 4.1. Async context slows every promise, so only concurrent tests pay for it.
  vitest.aroundEach?.((run, { task }) => (task.concurrent ? tests.runAs(task, run) : run()))
  vitest.beforeEach(({ task }) => void (tests.find(task) ?? start(task)))
  vitest.afterAll(async () => {
    const others: Error[] = []
    for (const load of tests.takeFileLoads()) others.push(...(await conclude(file!, load.finish(getFileName()))))
    if (file) raise(file, others)
  })
}
