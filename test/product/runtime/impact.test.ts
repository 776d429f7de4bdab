import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'

const app = useDevServer({ options: { minImpact: 'visible' } })
const browser = useBrowser()
const load = (name, page?) => browser.load(`${app.origin}/impact/${name}`, page)

test('each finding says what the visitor saw, in that order, and only what was seen at once is an error', async () => {
  const { findings } = (await load('page')).audit
  for (const { queryKey, impact } of findings) expect(impact, queryKey[0]).toBe(queryKey[0].split(' ')[0])
  expect(findings.map(({ severity, impact }) => `${severity} ${impact}`)).toEqual([
    ...Array(3).fill('error visible'),
    'warn visible',
    ...Array(2).fill('warn offscreen'),
    ...Array(2).fill('warn none'),
  ])
  expect(findings[0].cost.roundTrips).toBe(2)
})

test.for([
  ['failedOnServer', 'failed-on-server'],
  ['notHydrated', 'not-hydrated'],
])('%s makes the render fail', async ([name, cause]) => {
  expect((await load(name)).audit.findings).toMatchObject([{ cause, impact: 'render-failed' }])
})

test('pointing at a finding outlines what waited, and leaves the page as it is', async () => {
  const { page } = await load('page', await browser.newPage())
  await page.getByText('100', { exact: true }).waitFor()
  const markup = await page.locator('#root').innerHTML()
  await page.locator('prefetch-guard-overlay .badge').click()
  await page.locator('article', { hasText: "['visible title']" }).hover()
  const outline = page.locator('prefetch-guard-overlay .outline')
  const title = await page.locator('#root h1').boundingBox()
  await expect.poll(async () => Math.abs((await outline.boundingBox())?.y - title.y)).toBeLessThan(5)
  expect(await page.locator('#root').innerHTML()).toBe(markup)
  await page.mouse.move(900, 5)
  await expect.poll(() => outline.count()).toBe(0)
})
