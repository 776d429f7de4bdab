import type { QueryKey } from '../../core/events.ts'
import { captureSite } from '../../runtime/probe/site.ts'
import { snapshotKey } from '../../core/keys/snapshot.ts'
import { TESTS_SYMBOL } from './contract.ts'
import type { RunningTests } from './running-tests.ts'
import type { TaskRecording } from './task-recording.ts'

function getRunningTests(helper: string): RunningTests {
  const tests = Reflect.get(globalThis, Symbol.for(TESTS_SYMBOL)) as RunningTests | undefined
  if (!tests) throw new Error(`${helper} needs prefetchGuard() in the plugins of the config that runs this test.`)
  return tests
}

function currentTest(helper: string): TaskRecording {
  const test = getRunningTests(helper).findCurrentTest()
  if (test) return test
  throw new Error(
    `${helper} lasts for one test, so call it in a test or in beforeEach. Concurrent tests need Vitest 4.1 or later, in Node.`,
  )
}

function checkedKey(helper: string, keyPrefix: unknown): QueryKey {
  if (Array.isArray(keyPrefix)) return snapshotKey(keyPrefix)
  throw new TypeError(
    `${helper} takes a query key prefix, which is an array such as ['cart'], but got ${typeof keyPrefix}.`,
  )
}

/** Lets the current test fetch the queries under these key prefixes in the client. With no argument, it allows all. */
export function allowFetch(...keyPrefixes: (readonly unknown[])[]): void {
  const prefixes = keyPrefixes.length > 0 ? keyPrefixes : [[]]
  currentTest('allowFetch').allowed.push(...prefixes.map((prefix) => checkedKey('allowFetch', prefix)))
}

/** Like `allowFetch`, and also fails the current test if the client fetches nothing under the prefix. */
export function expectFetch(keyPrefix: readonly unknown[]): void {
  currentTest('expectFetch').expected.push({ key: checkedKey('expectFetch', keyPrefix), site: captureSite() })
}

/**
 * Runs `callback`, which renders or navigates, and waits until its content has shown and its queries have settled.
 * Rejects if a hook had to start a fetch, or if no hook read a query.
 */
export async function expectPrefetched(callback: () => unknown): Promise<void> {
  if (typeof callback !== 'function')
    throw new TypeError('expectPrefetched takes a callback, as in expectPrefetched(() => render(<Page />)).')
  const test = currentTest('expectPrefetched')
  const { file } = getRunningTests('expectPrefetched') as Partial<RunningTests>
  if (!file) throw new Error('expectPrefetched is for Vitest. Under Playwright, every page load is judged.')
  if (test.isAsserting) throw new Error('An earlier expectPrefetched has not ended. Await each call.')
  await file.expectPrefetched(test, callback)
}
