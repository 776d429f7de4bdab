import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DEFAULT_SETTINGS } from '../../../src/core/settings.ts'
import { PageAudits } from '../../../src/dev-server/page-audits.ts'
import {
  arrive,
  begin,
  dehydrate,
  end,
  toEvents,
  getFindings,
  loadFetch,
  locate,
  mount,
  prefetch,
  read,
  readData,
  refetch,
} from '../../support/events.ts'
import { QUIET } from '../../support/socket.ts'

const RUNS = { seed: 20, numRuns: 150 }
const part = fc.oneof(
  fc.constantFrom('1', 1, 2, null, 'list'),
  fc.dictionary(fc.constantFrom('id', 'page'), fc.constantFrom(1, '1', null), { maxKeys: 2 }),
)
const keys = fc.uniqueArray(
  fc.tuple(fc.constantFrom('a', 'b'), fc.array(part, { maxLength: 2 })).map(([name, rest]) => [name, ...rest]),
  { selector: (key) => JSON.stringify(key), minLength: 1, maxLength: 8 },
)

/** What each side does with a query, in each of the ways that it can go. */
const STORIES = {
  right: (key) => [
    [prefetch(key), readData(key)],
    [arrive(key), readData(key)],
  ],
  missing: (key) => [[read(key)], [loadFetch(key)]],
  unused: (key) => [[prefetch(key)], [arrive(key)]],
  unawaited: (key) => [[begin(key), dehydrate([]), end(key)], [loadFetch(key)]],
  stale: (key) => [[prefetch(key)], [arrive(key), readData(key), refetch(key)]],
  browserOnly: (key) => [[], [loadFetch(key)]],
}

function toLoad(stories) {
  return { server: stories.map(([server]) => server), browser: [stories.map(([, browser]) => browser), mount()] }
}

/** Feeds a load to the dev server's collector in batches, while more and more of the server's events become known. */
function deliver({ server, browser }, schedule) {
  const [serverEvents, browserEvents] = [toEvents(server), toEvents(browser)]
  let [known, offset] = [0, 0]
  const audits = new PageAudits({
    settings: DEFAULT_SETTINGS,
    sources: { getPath: ({ file }) => file, getExcerpt() {}, offer() {}, baselineNote() {} },
    announcer: { announce() {}, forgetFixed() {} },
    createLocator: () => locate,
    findRoute() {},
    review: (_, { findings }) => ({ findings }),
    findRequest: () => ({ events: () => serverEvents.slice(0, known), recorder: {}, watched: true }),
  })
  for (const [serverCount, browserCount, isJudged] of [...schedule, [Infinity, Infinity, true]]) {
    known += serverCount
    const events = browserEvents.slice(offset, offset + browserCount)
    audits.receive({ load: 'load', request: 'request', url: '/', offset, events, status: isJudged ? QUIET : undefined })
    offset += events.length
  }
  return audits.report().audits[0].findings
}

test('findings depend neither on batches nor on how the two sides interleave', () => {
  const rules = new Set()
  const schedules = fc.array(fc.tuple(fc.nat(9), fc.nat(9), fc.boolean()))
  fc.assert(
    fc.property(
      keys,
      fc.infiniteStream(fc.constantFrom(...Object.values(STORIES))),
      schedules,
      (pageKeys, stories, schedule) => {
        const load = toLoad(pageKeys.map((key) => stories.next().value(key)))
        const expected = getFindings(load)
        for (const { rule } of expected) rules.add(rule)
        expect(deliver(load, schedule)).toEqual(expected)
      },
    ),
    RUNS,
  )
  expect(rules.size).toBe(5)
})

test('a page that prefetches exactly what it reads has no findings, whatever else its browser fetches', () => {
  fc.assert(
    fc.property(keys, fc.infiniteStream(fc.constantFrom(STORIES.right, STORIES.browserOnly)), (pageKeys, stories) => {
      expect(getFindings(toLoad(pageKeys.map((key) => stories.next().value(key))))).toEqual([])
    }),
    RUNS,
  )
})
