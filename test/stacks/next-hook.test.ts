import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useStack } from './driver.ts'

const stack = useStack('next', ['next', 'dev', 'hook', '--hostname', 'localhost'])

/** Opens the route, and returns its tables once the hook has had its turn to print. */
async function tablesOf(route, lastText) {
  await fetch(stack.origin + route)
  const page = await stack.browser.newPage()
  const tables = []
  page.on('console', (message) => message.type() === 'table' && tables.push(message.args()[0].jsonValue()))
  await page.clock.install()
  await page.goto(stack.origin + route)
  await page.getByText(lastText, { exact: true }).waitFor()
  // The lazy component must have hydrated before the clock jumps.
  const lazy = page.getByText('comments', { exact: true })
  await expect
    .poll(() => lazy.evaluate((element) => Object.keys(element).join()), { timeout: 30_000 })
    .toContain('__reactProps')
  await page.waitForLoadState('networkidle')
  await page.clock.runFor(10_000)
  return Promise.all(tables)
}

test('the correct page prints nothing', async () => {
  expect(await tablesOf('/correct', 'account-profile')).toEqual([])
})

test('the faulty page prints one table, with its lazy and suspended components', async () => {
  const tables = await tablesOf('/faulty', 'comments')
  expect(tables.map((rows) => rows.map((row) => Object.values(row).join(' ').trim()).sort())).toEqual([
    [
      "key-mismatch ['post', 1] Reader",
      "missing-prefetch ['author'] SuspendedReader",
      "missing-prefetch ['comments'] Reader",
      "refetch-after-hydration (no-stale-time) ['news'] Reader",
      "unused-prefetch ['banner']",
    ],
  ])
})

test('a production build holds none of the hook', async () => {
  const { status, output } = await stack.run('next', 'build', 'hook')
  expect(status, output).toBe(0)
  const directory = join(stack.directory, 'hook/.next/static')
  const files = readdirSync(directory, { recursive: true }).filter((file) => file.endsWith('.js'))
  const code = files.map((file) => readFileSync(join(directory, file), 'utf8')).join()
  expect(code).toContain('getOptimisticResult')
  expect(code).not.toMatch(/prefetch-guard|missing-prefetch/)
})
