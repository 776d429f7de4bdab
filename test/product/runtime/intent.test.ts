// Comments, deadlines and what holds a response back, against the real library and real requests.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { FIXTURE_APP, useDevServer } from '../../support/dev-server.ts'
import { markedFindings, summarize } from '../../support/markers.ts'
import { ROOT, run } from '../../support/processes.ts'

const api = {
  name: 'api',
  configureServer: ({ middlewares }) => void middlewares.use('/api', (_, response) => response.end('1')),
}
const app = useDevServer({ config: { plugins: [{ ...api, enforce: 'pre' }] } })
const browser = useBrowser()
const load = (name, more = '') => browser.load(`${app.origin}/intent/${name}?api=${app.origin}/api${more}`)
const marked = (name) => markedFindings(FIXTURE_APP, 'src/scenarios/intent.tsx', name)
const getText = ({ findings }) => findings.map(({ message, fix }) => `${message} ${fix}`).join('\n')

test.for([
  ['retried', /1 retry held the response for \d/],
  ['sentError', /retryOnMount: false/],
  ['rowsOnServer', /12 queries like `\['team', 0\]`, and the server/],
  ['rowsInBrowser', /and the browser makes a request for each/],
  ['twoStates', /state taken at `src\/scenarios\/intent.tsx:\d+:19` and the one taken at `\S+:\d+:20`/],
  ['builtByHand', /the state that was built from its client left it out/],
  ['suspenseInTurn', /one `useSuspenseQueries`/],
])('%s', async ([name, text]) => {
  const { audit } = await load(name)
  expect(summarize(audit.findings)).toEqual(marked(name))
  expect(getText(audit)).toMatch(text)
  expect(JSON.stringify(audit)).not.toMatch(/"(summary|detail|fixParts)":/)
  const fixed = await load(name, '&fixed=1')
  expect({ findings: fixed.audit.findings, errors: fixed.errors }).toEqual({ findings: [], errors: [] })
})

test('a prefetch that misses its deadline is left to the browser', async () => {
  const { audit, page } = await load('deadline')
  expect([audit.findings, await page.evaluate(() => window.fetches)]).toEqual([[], 1])
})

test('the rows that `useQueries` gains after it has mounted are seen', async () => {
  expect(summarize((await load('rowsOfResult')).audit.findings)).toEqual(marked('rowsOfResult'))
})

test('only a key that is made from a result is to be prefetched from it', async () => {
  const { findings } = (await load('keyFromResult')).audit
  expect(summarize(findings)).toEqual(marked('keyFromResult'))
  const fromResult = findings.filter(({ fix }) => fix.includes('from its result'))
  expect(fromResult.map(({ queryKey }) => queryKey)).toEqual([['/authors/7/books']])
})

test('a slow query is to be streamed where the stack streams, and gets no safe edit', async () => {
  const [{ fix, safety }] = (await load('slowOnStream')).audit.findings
  expect(fix).toMatch(/Stream it: .*`void queryClient\.query\(options\).*`useSuspenseQuery`/)
  expect(safety).not.toBe('safe')
})

test('a query is not slow because a busy page left its answer waiting', async () => {
  const { findings } = (await load('quickButStalled')).audit
  expect(findings).toMatchObject([
    { rule: 'missing-prefetch', fix: expect.stringContaining('Await `queryClient.query`') },
  ])
  // The whole wait would count as slow.
  expect(findings[0].cost.milliseconds).toBeGreaterThanOrEqual(1000)
})

test('a comment at a caller settles its hook and what waits for it, and is counted', async () => {
  const { audit, view } = await load('commented')
  expect(summarize(audit.findings)).toEqual(marked('commented'))
  expect(audit.silenced).toMatchObject([{ rule: 'missing-prefetch', queryKey: ['weather'], reason: 'a third party' }])
  expect(view.commentNotes).toEqual(['Comments silenced 1 finding.'])
  expect(app.log.split('/intent/commented')[1]).toContain('Comments silenced 1 finding.')
})

test('a prefetch that a comment keeps for later is no mismatch', async () => {
  expect(summarize((await load('spare')).audit.findings)).toEqual(marked('spare'))
})

test('the route check counts what comments silenced, and tells of one that is faulty', async () => {
  const routes = ['/intent/sharedOnPurpose', '/faulty-comment/noReason']
  const command = ['node', join(ROOT, 'dist/cli.js'), 'check', '--url', app.origin, ...routes]
  const { status, output } = await run(command, { cwd: app.files.root })
  const fault =
    'The comment at src/scenarios/faulty-comment.tsx:6 silences nothing, because it gives no reason after a colon.'
  expect(output).toContain(`Checked 2 pages: 1 error.\n${fault}\nComments silenced 1 finding.`)
  expect(status).toBe(1)
  expect(app.log.split(fault)).toHaveLength(2)
  expect(app.log).not.toContain('shared-query-client')
})
