import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { expectVerdicts, JSON_REPORTER } from '../support/verdicts.ts'
import { useStack } from './driver.ts'

const stack = useStack('vitest-routers')

test("with no scope set, the tests that render the app's routes are judged", async () => {
  const { output } = await stack.run('vitest', 'run', ...JSON_REPORTER)
  expect(expectVerdicts({ readJson: (file) => JSON.parse(readFileSync(join(stack.directory, file), 'utf8')) })).toBe(19)
  expect(output).toMatch(/Judged 15 of 19 tests, with \d+ queries\. 4 fetched and were not judged\./)
  expect(output).toContain('giving loaders one client and hooks another: 2 tests')
})
