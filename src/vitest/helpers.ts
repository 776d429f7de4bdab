import type { QueryKey } from '../audit/events.ts'
import { captureSite } from '../probe/site.ts'
import { snapshotKey } from '../probe/snapshot-key.ts'
import { TESTS_SYMBOL } from './contract.ts'
import type { RunningTest, RunningTests } from './running-tests.ts'

function currentTest(helper: string): RunningTest {
  const tests = Reflect.get(globalThis, Symbol.for(TESTS_SYMBOL)) as RunningTests | undefined
  if (!tests) throw new Error(`${helper} needs prefetchGuard() in the plugins of the config that runs this test.`)
  const test = tests.current()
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
