// Every rule and cause against the real library: the wrong example, and then its fix, which must leave nothing.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fetchAudits, useBrowser } from '../../support/browser.ts'
import { FIXTURE_APP, useDevServer } from '../../support/dev-server.ts'
import { markedFindings, summarize } from '../../support/markers.ts'

const app = useDevServer()
const browser = useBrowser()
const marked = (name) => markedFindings(FIXTURE_APP, 'src/scenarios/faults.tsx', name)

async function expectFixed(name) {
  const { audit, page, errors } = await browser.load(`${app.origin}/faults/${name}?fixed=1`)
  expect({ findings: audit.findings, errors }).toEqual({ findings: [], errors: [] })
  expect(await page.evaluate(() => window.fetches)).toBeUndefined()
}

test.for([
  ['missing', "['posts']"],
  ['everyHook', "['f']"],
  ['lazyComponent', "['late']"],
  ['slowRender', "['posts']"],
  ['everyPrefetch', 'sent 6 B to the browser'],
  ['keySpelling', "`[1]` (`'7'` against `7`)"],
  ['keyBySide', 'Move `[1]` out of the key'],
  ['infiniteReadAsPlain', 'read by a plain hook'],
  ['notAwaited', 'had not finished when the state was taken'],
  ['failed', 'no access for [redacted]'],
  ['filteredOut', 'shouldDehydrateQuery'],
  ['otherClient', 'its client was never dehydrated'],
  ['noBoundary', 'One fix covers 2 queries'],
  ['collected', 'gcTime: 60_000'],
  ['readAboveBoundary', 'ahead of every component that reads'],
  ['noStaleTime', 'Set a default'],
  ['staleTimeOnPrefetch', 'staleTime: 30000'],
  ['alreadyStale', 'past its `staleTime` of 60 s'],
  ['waterfall', "only after `['author']` came back"],
  ['streamed', 'useSuspenseQuery'],
  ['oversized', '`data[].manual` (141 kB)'],
  ['lossy', '`data.slots[].at` (Date), `data.tags` (Set)'],
  ['onlyServerReads', 'Keep the call'],
  ['randomKey', 'No prefetch can match a key that changes'],
  ['swept', 'this call dropped it as the page started'],
  ['invalidated', 'invalidated every query'],
  ['prefetchedAgain', 'before the page had hydrated'],
  ['inTurn', '3 calls run in turn'],
  ['heavyPage', '500 kB in 5 queries'],
  ['undefinedPageParam', 'arrives as `null`'],
])('%s', async ([name, text]) => {
  const { audit } = await browser.load(`${app.origin}/faults/${name}`)
  expect(summarize(audit.findings)).toEqual(marked(name))
  expect(app.log.split(`/faults/${name}:`)[1]).toContain(text)
  await expectFixed(name)
})

test('a failed infinite prefetch is quoted on one line, and its fix suits the hook', async () => {
  const [{ message, fix }] = (await browser.load(`${app.origin}/faults/failedInfinite`)).audit.findings
  expect(message).toContain('failed with "Invalid input: at page [an answer]"')
  expect(fix).toContain('`queryClient.infiniteQuery`')
  expect(fix).not.toContain('staleTime')
  await expectFixed('failedInfinite')
})

test('a client that is recreated in a loop gives one finding', async () => {
  const { audit, page } = await browser.load(`${app.origin}/faults/recreatedClient`)
  expect(await page.evaluate(() => window.fetches)).toBeGreaterThan(10)
  expect(summarize(audit.findings)).toEqual(marked('recreatedClient'))
  expect(app.log.match(/\(client-recreated\)/g)).toHaveLength(1)
  await expectFixed('recreatedClient')
})

test('a plain prefetch that crashes the server render still reaches the terminal and the report', async () => {
  const name = '/faults/plainReadAsInfinite'
  expect((await fetch(app.origin + name)).status).toBe(500)
  await expect.poll(() => app.log).toContain('can crash the render')
  const audit = (await fetchAudits(app.origin)).find((candidate) => candidate.name === name)
  expect(audit.settled).toBe(true)
  expect(summarize(audit.findings)).toEqual(marked('plainReadAsInfinite'))
  await expectFixed('plainReadAsInfinite')
})

test('a shared client is found on its second request', async () => {
  const url = `${app.origin}/faults/sharedClient`
  expect((await browser.load(url)).audit.findings).toEqual([])
  expect(summarize((await browser.load(url)).audit.findings)).toEqual(marked('sharedClient'))
  await fetch(`${url}?fixed=1`)
  await expectFixed('sharedClient')
})

test('each row of a long list has the line and the caller of its own call', async () => {
  const { findings } = (await browser.load(`${app.origin}/faults/longLists`)).audit
  const lines = readFileSync(join(FIXTURE_APP, 'src/scenarios/faults.tsx'), 'utf8').split('\n')
  expect(findings).toHaveLength(60)
  for (const { queryKey, location, callers } of findings) {
    expect(lines[location.line - 1].slice(location.column - 1)).toMatch(/^prefetchQuery\(/)
    expect(lines[callers.at(1).line - 1]).toContain(`// calls: ${queryKey[0]}`)
  }
})

test('a key that differs by side is found behind a list of the same name', async () => {
  expect(summarize((await browser.load(`${app.origin}/faults/keyOfProcess`)).audit.findings)).toEqual(
    marked('keyOfProcess'),
  )
})
