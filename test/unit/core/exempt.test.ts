import { expect, test } from 'vitest'
import { listExemptFetches } from '../../../src/core/exempt.ts'
import { judge } from '../../../src/core/judge.ts'
import { DEFAULT_SETTINGS } from '../../../src/core/settings.ts'
import { end, fetch, loadFetch, locate, mark, optOut, POSTS, read, refetch, toEvents } from '../../support/events.ts'

function listReasons(server, browser, rules = {}) {
  const options = { settings: { ...DEFAULT_SETTINGS, rules }, locate, settled: true }
  const judgement = judge({ kind: 'page', server: toEvents(server), browser: toEvents(browser) }, options)
  return listExemptFetches(judgement)?.map(
    ({ queryKey, location, reason }) => `${queryKey} at ${location.file}: ${reason}`,
  )
}

test.for([
  ['The server never rendered its hook', [], loadFetch(POSTS)],
  ['Its hook was enabled', read(POSTS, { enabled: false }), loadFetch(POSTS)],
  ['It is ignored', read(POSTS), [loadFetch(POSTS), optOut(POSTS)]],
  ['Its answer is personal', read(POSTS), [loadFetch(POSTS), mark(POSTS)]],
  ['It made no request', read(POSTS), [read(POSTS), fetch(POSTS), end(POSTS, { instant: true })]],
  ['It had data', [], refetch(POSTS, {}, { initial: true })],
  ['Its rule is off', read(POSTS), loadFetch(POSTS), { 'missing-prefetch': 'off' }],
])('%s', ([reason, server, browser, rules]) => {
  expect(listReasons(server, browser, rules)).toEqual([expect.stringContaining(`posts at hook: ${reason}`)])
})

test('a finding is not exempt, and nor is what no hook started', () => {
  expect(listReasons(read(POSTS), [loadFetch(POSTS), fetch(['other'], { by: 'app' })])).toBeUndefined()
})
