import { expect, test } from 'vitest'
import { judge } from '../../../../src/core/judge.ts'
import { DEFAULT_SETTINGS } from '../../../../src/core/settings.ts'
import {
  arrive,
  comparing,
  dehydrate,
  toEvents,
  locate,
  loadFetch,
  mark,
  POSTS,
  prefetch,
  read,
  readData,
  ruleTable,
  seed,
} from '../../../support/events.ts'

const sent = {
  server: [prefetch(POSTS), dehydrate([POSTS]), readData(POSTS)],
  browser: [arrive(POSTS), readData(POSTS)],
}
const unsent = { server: [read(POSTS)], browser: [loadFetch(POSTS)] }
const own = { audience: 'personal', ownPaths: ['data.name'] }

ruleTable('private-data', {
  fires: {
    'a personal answer in a shared page': {
      ...sent,
      comparison: comparing(own, 'shared'),
      gives: 'private-data/cacheable at loader',
      says: 'differs between visitors at `data.name`',
    },
    'data that was written, and not fetched': {
      ...sent,
      server: [seed(POSTS), dehydrate([POSTS]), readData(POSTS)],
      comparison: comparing({ ...own, ownPaths: [] }, 'shared'),
      gives: 'private-data/cacheable at hook',
      says: 'only signed-in visitors get',
    },
    "another visitor's answer": {
      ...sent,
      comparison: comparing({ fault: { kind: 'other-visitor', owner: 'bob', paths: ['data'] } }),
      gives: 'private-data/other-visitor at loader',
      says: "The page for `ada` holds the answer to `['posts']` that belongs to `bob`",
    },
    'a cookie': {
      ...sent,
      comparison: comparing({ fault: { kind: 'credential', cookie: 'session', paths: ['data.sent'] } }, 'private'),
      gives: 'private-data/credential at loader',
      says: 'cookie `session` into the page, at `data.sent`',
    },
    'a marked query, whatever else is wrong with it': {
      server: [prefetch(POSTS), mark(POSTS), dehydrate([POSTS])],
      browser: [arrive(POSTS)],
      comparison: comparing({ fault: { kind: 'guest', paths: ['data'] } }),
      gives: 'private-data/marked at loader',
      says: "Its options hold `meta: { prefetchGuard: 'personal' }`",
    },
  },
  silent: {
    'a personal answer in a private page': { ...sent, comparison: comparing(own, 'private') },
    'a personal answer in a page with no headers': { ...sent, comparison: comparing(own) },
    'a public answer in a shared page': { ...sent, comparison: comparing({ audience: 'public' }, 'shared') },
    'an answer that came from storage': {
      server: [read(POSTS)],
      browser: [arrive(POSTS, { updatedAt: 5 }), readData(POSTS)],
      comparison: comparing(own, 'shared'),
    },
    'a personal query that a shared page leaves to the browser': { ...unsent, comparison: comparing(own, 'shared') },
    'one that any other page leaves there, which is missing': {
      ...unsent,
      comparison: comparing(own),
      leaves: ['missing-prefetch'],
    },
    'a marked query that the browser fetches': { ...unsent, browser: [loadFetch(POSTS), mark(POSTS)] },
    'a marked query that the server keeps to itself': {
      ...unsent,
      server: [prefetch(POSTS), mark(POSTS), dehydrate([])],
    },
    'a marked query in a navigation': { navigation: [loadFetch(POSTS, { commits: 0 }), mark(POSTS)] },
  },
})

test('from the browser alone, as the hook judges, a marked query is never missing and may not be sent', () => {
  const listRules = (...steps) =>
    judge(
      { kind: 'browser', events: toEvents([steps, mark(POSTS)]), firstCommitOnly: false },
      { settings: DEFAULT_SETTINGS, locate, settled: true },
    ).findings.map(({ rule }) => rule)
  expect([listRules(loadFetch(POSTS)), listRules(arrive(POSTS), readData(POSTS))]).toEqual([[], ['private-data']])
})
