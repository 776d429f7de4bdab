import { test as base } from '@playwright/test'
import { TESTS_SYMBOL, type TestLookup } from '../vitest/contract.ts'
import { judgeTest, type Allowances } from './judge-test.ts'
import { PageLog } from './page-log.ts'

export { expect } from '@playwright/test'
export { allowFetch, expectFetch } from '../vitest/helpers.ts'

const TEARDOWN_MS = 60_000

/** Playwright's `test`. It fails for the prefetch errors of each page that a test loads from the dev server. */
export const test = base.extend<{ prefetchGuard: void }>({
  prefetchGuard: [
    // By asking for the context, this ends before it does.
    async ({ browser, context, baseURL }, use, testInfo) => {
      const allowances: Allowances = { allowed: [], expected: [] }
      Reflect.set(globalThis, Symbol.for(TESTS_SYMBOL), { findCurrentTest: () => allowances } satisfies TestLookup)
      const log = new PageLog(baseURL)
      await log.follow(browser, context)
      await use()
      Reflect.deleteProperty(globalThis, Symbol.for(TESTS_SYMBOL))
      const loads = await log.stop()
      if (testInfo.status !== 'skipped') await judgeTest(loads, allowances, testInfo, baseURL)
    },
    { auto: true, box: true, timeout: TEARDOWN_MS },
  ],
})
