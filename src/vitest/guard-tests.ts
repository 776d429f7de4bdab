import type * as Vitest from 'vitest'
import { groupFindings } from '../report/groups.ts'
import type { Locate } from '../audit/locations.ts'
import { relativePath } from '../audit/paths.ts'
import { shared } from '../probe/global.ts'
import { describeProblem } from '../report/text.ts'
import { CONTEXT_KEY, TESTS_SYMBOL, type GuardMeta, type WorkerConfig } from './contract.ts'
import { findingFailure, unmetExpectation, type Trace } from './failure.ts'
import { judgeTest } from './judge-test.ts'
import { RunningTests, type RunningTest } from './running-tests.ts'

export type VitestApi = Pick<typeof Vitest, 'inject' | 'beforeEach'> & Partial<Pick<typeof Vitest, 'aroundEach'>>

/** Runs `work` with a way to locate call sites. In a browser that takes a trip to the server. */
export type WithLocator = <Result>(
  config: WorkerConfig,
  work: (locate: Locate, trace: Trace) => Result,
) => Result | Promise<Result>

/** Registers the hooks that watch and judge every test of the current file. */
export function guardTests(vitest: VitestApi, withLocator: WithLocator): void {
  const config = vitest.inject(CONTEXT_KEY as never) as WorkerConfig
  const tests = shared(TESTS_SYMBOL, () => new RunningTests())
  const known = config.baseline === 'all' ? undefined : new Set(config.baseline)
  const isKnown = (id: string): boolean => known?.has(id) ?? true
  let owesHint = config.scope === 'all'
  if (typeof window === 'object') tests.listenForInput(window)

  async function finish(task: Vitest.RunnerTestCase, test: RunningTest): Promise<void> {
    tests.stop(task)
    const meta = task.meta as GuardMeta
    const events = test.recorder.drain()
    // A retry replaces the attempt before it.
    delete meta.prefetchGuard
    if (events.length + test.expected.length + test.problems.length === 0 && !test.sawUnownedClient) return

    const finished = {
      ...test,
      events,
      file: relativePath(config.root, task.file.filepath),
      failed: task.result?.state === 'fail',
    }
    const { outcome, failures } = await withLocator(config, (locate, trace) => {
      const { outcome, unmet } = judgeTest(finished, config, isKnown, locate)
      const errors = groupFindings(outcome.findings.filter(({ severity }) => severity === 'error'))
      const failures = [
        ...errors.map((group, index) => findingFailure(group, trace, owesHint && index === 0)),
        ...unmet.map(({ key, site }) => unmetExpectation(key, trace(locate(site)))),
        ...test.problems
          .filter(({ kind }) => kind === 'fault')
          .slice(0, 1)
          .map((fault) => new Error(`[prefetch-guard] ${describeProblem(fault)}`)),
      ]
      return { outcome, failures }
    })
    if (task.result?.state === 'skip') return
    meta.prefetchGuard = outcome
    if (outcome.findings.some(({ severity }) => severity === 'error')) owesHint = false
    // Vitest takes an array as so many errors, and gives each its own code frame.
    if (failures.length > 0) throw failures
  }

  // Since Vitest 4.1. Async context slows every promise, so only concurrent tests pay for it.
  vitest.aroundEach?.((run, { task }) => (task.concurrent ? tests.runAs(task, run) : run()))

  vitest.beforeEach(({ task, onTestFinished }) => {
    const test = tests.start(task, config.settings.maxPrefetchBytes)
    // This runs after cleanup, even when an `afterEach` throws, and where app code cannot catch the failure.
    onTestFinished(() => finish(task, test))
  })
}
