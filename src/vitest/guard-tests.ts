import type * as Vitest from 'vitest'
import { relativePath } from '../audit/places/paths.ts'
import { shared } from '../probe/global.ts'
import { groupFindings } from '../report/groups.ts'
import { describeProblem } from '../report/text.ts'
import { addAttempt, newsIn } from './attempts.ts'
import {
  CONTEXT_KEY,
  TESTS_SYMBOL,
  type GuardMeta,
  type TestRecord,
  type TestVerdict,
  type WorkerConfig,
} from './contract.ts'
import { findingFailure, unmetExpectation, type Trace } from './failure.ts'
import { RunningTests, type RunningTest } from './running-tests.ts'

type Task = Vitest.RunnerTestCase

export type VitestApi = Pick<typeof Vitest, 'inject' | 'beforeEach'> &
  Partial<Pick<typeof Vitest, 'aroundEach' | 'TestRunner'>>

export type Judge = (test: TestRecord, config: WorkerConfig) => Promise<TestVerdict & { trace: Trace }>

/** The test that is under way, unless it is one of several. */
function taskUnderWay({ TestRunner }: VitestApi): Task | undefined {
  // Before Vitest 4.1, only the worker's state tells.
  const task: Vitest.RunnerTask | undefined = TestRunner
    ? TestRunner.getCurrentTest()
    : Reflect.get(globalThis, '__vitest_worker__')?.current
  return task?.type === 'test' && task.result?.state === 'run' && !task.concurrent ? task : undefined
}

/** Registers the hooks that watch and judge every test of the current file. */
export function guardTests(vitest: VitestApi, judge: Judge): void {
  const config = vitest.inject(CONTEXT_KEY as never) as WorkerConfig
  const tests = shared(TESTS_SYMBOL, () => new RunningTests())
  /** For each test, the errors that its findings have raised in its attempts so far. */
  const raised = new WeakMap<Task, Error[]>()
  let owesHint = config.scope === 'all' && !config.baseline
  if (typeof window === 'object') tests.listenForInput(window)

  async function finish(task: Task, { recorder, trail, ...test }: RunningTest): Promise<void> {
    tests.stop(task)
    const meta = task.meta as GuardMeta
    const earlier = meta.prefetchGuard
    const navigations = trail?.finish() ?? []
    const events = recorder.drain()
    if (!earlier && events.length + test.expected.length + test.problems.length === 0 && !test.sawUnownedClient) return

    const file = relativePath(config.root, task.file.filepath)
    const failed = task.result?.state === 'fail'
    const { outcome, unmet, trace } = await judge(
      { ...test, events, navigations, file, failed, overflowed: recorder.overflowed },
      config,
    )
    if (task.result?.state === 'skip') return
    meta.prefetchGuard = addAttempt(earlier, outcome)
    const news = newsIn(outcome, earlier).filter(({ severity }) => severity === 'error')
    const errors = groupFindings(news).map((group, index) => findingFailure(group, trace, owesHint && index === 0))
    raised.set(task, [...(raised.get(task) ?? []), ...errors])
    owesHint &&= errors.length === 0
    const fault = test.problems.find(({ kind }) => kind === 'fault')
    const failures = [
      ...raised.get(task)!,
      ...unmet.map(({ key, path }) => unmetExpectation(key, trace(path))),
      ...(fault ? [new Error(`[prefetch-guard] ${describeProblem(fault)}`)] : []),
    ]
    // Vitest takes an array as so many errors, and gives each its own code frame.
    if (failures.length > 0) throw failures
  }

  function start(task: Task): RunningTest {
    // Concurrent tests share one URL, so its changes belong to none of them.
    const followsNavigations = config.navigations && typeof document === 'object' && !task.concurrent
    const test = tests.start(task, config.settings.maxPrefetchBytes, followsNavigations)
    // This runs after cleanup, even when an `afterEach` throws, and where app code cannot catch the failure.
    task.context.onTestFinished(() => finish(task, test))
    return test
  }

  tests.startEarly = () => {
    const task = taskUnderWay(vitest)
    return task && start(task)
  }
  // Since Vitest 4.1. Async context slows every promise, so only concurrent tests pay for it.
  vitest.aroundEach?.((run, { task }) => (task.concurrent ? tests.runAs(task, run) : run()))
  vitest.beforeEach(({ task }) => void (tests.find(task) ?? start(task)))
}
