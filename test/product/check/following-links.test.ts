import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'
import { navigate } from '../../support/navigation.ts'
import { axeViolations, openOverlay } from '../../support/overlay.ts'
import { ROOT, run } from '../../support/processes.ts'

const requested = []
const log = (request, _, next) => (requested.push(request.url), next())
const app = useDevServer({
  options: { baseline: 'known.json' },
  config: { plugins: [{ name: 'log', configureServer: ({ middlewares }) => void middlewares.use(log) }] },
})
const browser = useBrowser()

const check = (args, env?) =>
  run(['node', join(ROOT, 'dist/cli.js'), 'check', '--url', app.origin, ...args], { cwd: app.files.root, env })
const summarize = ({ from, name, findings }) => `${from} → ${name}: ${findings.map(({ cause }) => cause)}`

test('--navigate clicks the links of an app with no server render, with no hover to hide a finding', async () => {
  const { status, stdout, output } = await check(['/links/home?spa', '--navigate', '--json', '--max-warnings=1'])
  const { audits, navigations } = JSON.parse(stdout)
  expect(navigations.map(summarize).sort()).toEqual([
    ' → /links/home?spa: ',
    '/links/home?spa → /links/forgotten?spa: not-prefetched',
    '/links/home?spa → /links/hovered?spa: not-prefetched',
    '/links/home?spa → /links/prefetched?spa: ',
  ])
  expect(audits).toMatchObject([{ name: '/links/home?spa', findings: [] }])
  expect(output).toContain('/correct/prefetched: its link loads a new page')
  expect(output).toContain('Checked 1 page and 4 navigations: 2 warnings.')
  expect([status, output.includes('/links/hidden'), requested.includes('/signed-out')]).toEqual([1, false, false])
})

test("without --navigate, that app's loads are judged against its loaders, in the report as in the summary", async () => {
  const { stdout, output } = await check(['/links/forgotten?spa', '--json'])
  const { warnings, navigations } = JSON.parse(stdout)
  expect([warnings, navigations.map(summarize)]).toEqual([1, [' → /links/forgotten?spa: not-prefetched']])
  expect(output).toContain('Checked 1 page: 1 warning.')
})

test("a hook that waits for a loader's unawaited fetch is judged as if that had ended first", async () => {
  const { navigations } = JSON.parse((await check(['/links/dependent?spa', '--json'])).stdout)
  expect(navigations[0].findings).toMatchObject([{ cause: 'not-prefetched', queryKey: ['forgotten'] }])
})

test('a hook is of the first render if it takes the place of a pending view, and not if it mounts beside one', async () => {
  const { navigations } = JSON.parse((await check(['/links/pending?spa', '/links/prefetched?spa', '--json'])).stdout)
  expect(navigations[0]).toMatchObject({ findings: [{ queryKey: ['lazy'] }], exempt: [{ queryKey: ['forgotten'] }] })
})

test("a key whose time moves on as another query's answer renders has not waited for it", async () => {
  const { navigations } = JSON.parse((await check(['/links/ticking?spa', '/links/prefetched?spa', '--json'])).stdout)
  expect(navigations[0].exempt).toMatchObject([{ queryKey: ['runs', { until: 1_700_000_001 }] }])
})

test('a baseline records and hides the findings of navigations', async () => {
  const args = ['/links/home', '--navigate', '--max-pages=1', '--max-warnings=0', '--baseline=clicks.json']
  const { status, output } = await check(args, { PREFETCH_GUARD_UPDATE: '1' })
  expect([status, output]).toEqual([0, expect.stringContaining('clicks.json hides 1 finding')])
  expect(JSON.parse(app.files.read('clicks.json')).entries).toMatchObject([
    { in: '/links/forgotten', rule: 'fetch-on-navigation', afterClick: true },
  ])
})

test('an update with no clicks keeps what only a click finds', async () => {
  const entry = { in: '/links/prefetched', rule: 'duplicate-fetch', queryKey: ['a'], file: '' }
  const entries = [entry, { ...entry, queryKey: ['b'], afterClick: true }]
  app.files.write('kept.json', JSON.stringify({ version: 2, entries }))
  await check(['/links/prefetched', '--baseline=kept.json'], { PREFETCH_GUARD_UPDATE: '1' })
  expect(JSON.parse(app.files.read('kept.json')).entries).toEqual([entries[1]])
})

test('the overlay follows the user, lists the routes, and accepts a finding of an earlier one', async () => {
  const viewport = { width: 375, height: 800 }
  const { page, badge, panel, expand } = await openOverlay(browser, `${app.origin}/links/home`, { viewport })
  const follow = (text, path = text) => navigate(page, () => page.getByRole('link', { name: text }).click(), path)
  await follow('moved', 'prefetched')
  await badge.getByText('1 of 1 prefetched').waitFor()
  await follow('forgotten')
  await badge.getByText('1 warning').waitFor()
  await follow('moved', 'prefetched')
  // The data is in the cache by now, which fixes nothing.
  await follow('forgotten')
  expect(await badge.textContent()).toContain('1 warning')
  await navigate(page, () => page.goBack())

  await expand()
  await panel.getByRole('tab', { name: 'Findings' }).press('End')
  const rows = panel.getByRole('listitem')
  expect(await rows.allTextContents()).toEqual([
    expect.stringMatching(/^\/links\/prefetched current /),
    '/links/forgotten 1 warning ',
    '/links/home Nothing to prefetch ',
  ])
  expect(await axeViolations(page)).toEqual([])

  await rows.getByRole('button', { name: '/links/forgotten' }).press('Enter')
  await panel.getByRole('heading', { name: 'fetch-on-navigation' }).waitFor()
  await panel.getByRole('tab', { name: 'Timeline' }).click()
  expect(await panel.locator('.timeline li:not(.axis)').allTextContents()).toEqual(["['forgotten']6 Bmissing"])
  await panel.getByRole('tab', { name: 'Findings' }).click()
  await panel.getByRole('button', { name: 'Accept' }).press('Enter')
  // It goes back to where that navigation began.
  await page.waitForURL('**/links/prefetched')
  expect(JSON.parse(app.files.read('known.json')).entries).toMatchObject([
    { in: '/links/forgotten', rule: 'fetch-on-navigation', afterClick: true },
  ])
})
