// Correct code against the real library. Each case also proves that the browser fetched as the case says.
import { expect, test } from 'vitest'
import { settle, useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'

const app = useDevServer({ options: { ignore: [['account']] } })
const browser = useBrowser()
const load = (name, page?) => browser.load(`${app.origin}/correct/${name}`, page)
const fetchesOf = (page) => page.evaluate(() => window.fetches ?? 0)

async function expectSilence({ page, audit, auditWhenIdle, errors }, fetches) {
  await expect.poll(() => fetchesOf(page)).toSatisfy((count) => (fetches === 'many' ? count > 2 : count === fetches))
  const { findings, notices } = fetches === 0 ? audit : await auditWhenIdle()
  expect({ findings, notices, errors }).toEqual({ findings: [], notices: undefined, errors: [] })
}

test.for([
  ['suspenseDehydratedLast', 0],
  ['initialData', 0],
  ['seeded', 0],
  ['readsWithoutSubscription', 0],
  ['disabled', 0],
  ['browserOnlyAndTimers', 3],
  ['behindIgnored', 3],
  ['polling', 'many'],
  ['polling?provider=1', 'many'],
  ['ownFetches', 3],
  ['mutation', 1],
  ['prefetchedThenInvalidated', 1],
  ['removedAndNotNeeded', 0],
  ['invalidatedByKey', 1],
  ['prefetchedInBrowser', 1],
  ['prefetchedInBrowser?first=1', 1],
  ['leftToBrowser', 1],
  ['localQueries', 1],
  ['failsOnBothSides', 2],
  ['serverUsesResult', 0],
  ['keyChangesAfterMount', 1],
  ['refetchOnPurpose', 3],
  ['customHash', 0],
  ['browserSingleton', 0],
  ['severalClients', 0],
  ['serverSideCache', 0],
])('%s', async ([name, fetches]) => {
  // An earlier request, so that a client that is wrongly taken for a shared one would show.
  await fetch(`${app.origin}/correct/${name}`)
  await expectSilence(await load(name), fetches)
})

test('focus and reconnect', async () => {
  const loaded = await load('focusAndReconnect')
  await loaded.page.evaluate(() => window.dispatchEvent(new Event('visibilitychange')))
  await expectSilence(loaded, 1)
  await loaded.page.evaluate(() => ['offline', 'online'].forEach((type) => window.dispatchEvent(new Event(type))))
  await expectSilence(loaded, 2)
})

test('a fetch that is paused while offline', async () => {
  const loaded = await load('offline')
  await expectSilence(loaded, 0)
  await loaded.page.evaluate(() => window.dispatchEvent(new Event('online')))
  await expectSilence(loaded, 1)
})

test.for([
  ['persistedClient', 0],
  ['persistedClient?stale=1', 1],
  ['persistedQuery', 0],
  ['persistedQuery?stale=1', 1],
])('a restore from storage: %s', async ([name, fetches]) => {
  const first = await load(name)
  expect(first.audit.findings.map(({ rule }) => rule)).toEqual(['missing-prefetch'])
  await expectSilence(await load(name), fetches)
})

test('data from another tab', async () => {
  const [first, second] = [await load('broadcast'), await load('broadcast', await browser.newPage())]
  await second.page.evaluate(() => void client.prefetchQuery({ queryKey: ['other-tab'], queryFn: () => 'data' }))
  await first.page.waitForFunction(() =>
    client
      .getQueryCache()
      .getAll()
      .some(({ queryKey, state }) => queryKey[0] === 'other-tab' && state.data),
  )
  await first.auditWhenIdle()
  const { errors, warnings } = (await settle(first.page)).view
  expect([errors, warnings]).toEqual([0, 0])
})

test('a fetch after input', async () => {
  const loaded = await load('afterInput')
  await loaded.page.getByText('Open').click()
  await expectSilence(loaded, 1)
})

test('a fetch after a client-side navigation', () => load('afterNavigation').then((loaded) => expectSilence(loaded, 1)))

test('a fetch that a hot update starts', async () => {
  const loaded = await load('hotUpdate')
  app.files.edit('src/edited.tsx', (source) => source.replace('enabled: onServer', 'enabled: true'))
  await expectSilence(loaded, 1)
})

test('an unused prefetch is withdrawn on its first read', async () => {
  const { page, audit, auditWhenIdle } = await load('usedLater')
  expect(audit.findings.map(({ rule }) => rule)).toEqual(['unused-prefetch'])
  await page.getByText('Open').click()
  await page.getByRole('button', { name: /Nothing to prefetch/ }).waitFor()
  expect((await auditWhenIdle()).findings).toEqual([])
})

test('a page that no server rendered gets one line and no findings', async () => {
  await load('prefetched?spa=1')
  const { audit, page } = await load('prefetched?spa=2')
  expect(await fetchesOf(page)).toBe(1)
  expect(audit.findings).toEqual([])
  expect(app.log.match(/No server rendered this page/g)).toHaveLength(1)
})
