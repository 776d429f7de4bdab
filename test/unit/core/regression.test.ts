import { expect, test } from 'vitest'
import { judgeNavigation } from '../../../src/core/navigation.ts'
import { DEFAULT_SETTINGS } from '../../../src/core/settings.ts'
import { findRegression } from '../../../src/core/verification/regression.ts'
import { traceQueries } from '../../../src/core/verification/traces.ts'
import { loadFetch, locate, POSTS, prefetch, readData, refetch, toEvents } from '../../support/events.ts'

const first = { commits: 0 }

function observe(...steps) {
  const { findings, load } = judgeNavigation(toEvents(steps), { settings: DEFAULT_SETTINGS, locate, settled: true })
  return { findings, queries: traceQueries(load), crashes: [], serverRendered: false }
}

const atSecond = (second) => loadFetch(['runs', { before: `2020-01-01T00:00:0${second}.000Z` }], first)

test('a key that holds the time is one query, however often the clock turned in a load', () => {
  const [slow, quick] = [observe(atSecond(1), atSecond(2)), observe(atSecond(3))]
  expect([findRegression(slow, quick, []), findRegression(quick, slow, [])]).toEqual([undefined, undefined])
  expect(findRegression(slow, observe(), [])?.text).toContain('did not load')
})

test('a list that loses one of its ids has lost a query', () => {
  const rows = (...ids) => observe(ids.map((id) => loadFetch(['row', id], first)))
  expect(findRegression(rows(1, 2), rows(1), [])?.text).toBe("then did not load ['row', 2] at all.")
})

test.for([
  ['has its data', [prefetch(POSTS), readData(POSTS, first)], undefined],
  ['refreshes data that came early', [prefetch(POSTS), readData(POSTS, first), refetch(POSTS)], undefined],
  [
    'still waits for a fetch of its own',
    [prefetch(POSTS), loadFetch(POSTS, first)],
    "then still fetched ['posts'] in the browser.",
  ],
])("after a loader's new prefetch, a navigation's hook %s", ([, steps, text]) => {
  const before = observe(loadFetch(POSTS, first))
  expect(findRegression(before, observe(steps), before.findings)?.text).toBe(text)
})
