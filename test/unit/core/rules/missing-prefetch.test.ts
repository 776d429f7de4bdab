import { expect, test } from 'vitest'
import {
  arrive,
  client,
  dehydrate,
  end,
  fetch,
  getFindings,
  loadFetch,
  optOut,
  POSTS,
  prefetch,
  read,
  readData,
  ruleTable,
  seed,
  start,
} from '../../../support/events.ts'

const missing = { server: [dehydrate([]), read(POSTS)], browser: [loadFetch(POSTS)] }
const ignoring = (entry) => ({ ...missing, settings: { ignore: [entry] } })
const CONDITIONAL = { isPrefetchedOnCondition: () => true }
const refused = { ...missing, browser: [read(POSTS), fetch(POSTS), end(POSTS, { error: '401', updatedAt: 0 })] }
const gives = 'missing-prefetch at hook'
const missingKey = (key) => ({ server: [dehydrate([]), read(key)], browser: [loadFetch(key)], gives })

ruleTable('missing-prefetch', {
  fires: {
    "the hook's own fetch failed on the server": {
      server: [read(POSTS, { suspends: true }), fetch(POSTS), end(POSTS, { error: 'UNAUTHORIZED', updatedAt: 0 })],
      browser: [loadFetch(POSTS)],
      gives: 'missing-prefetch/failed-on-server at hook',
      says: 'failed with "UNAUTHORIZED"',
    },
    'its key differs by side': {
      server: [read(['at', 1])],
      browser: [loadFetch(['at', 2])],
      gives: 'missing-prefetch/key-differs-by-side at hook',
      says: "server render read `['at', 1]`, and the same hook then fetched `['at', 2]` in the browser",
    },
    'a hook that never refetches is given no staleTime': {
      ...missing,
      browser: [loadFetch(POSTS, { staleTime: undefined, keepsData: true })],
      gives,
      lacks: 'staleTime',
      says: "Nothing prefetched `['posts']`, so the HTML ships",
    },
    'the render read it and the browser fetched it': {
      ...missing,
      gives,
      says: "Nothing prefetched `['posts']`, so the HTML ships",
    },
    'once for many readers and attempts': {
      ...missing,
      browser: [loadFetch(POSTS), fetch(POSTS), fetch(POSTS)],
      gives,
      says: "Nothing prefetched `['posts']`, so the HTML ships",
    },
    'the server fetched while rendering': {
      ...missing,
      server: [dehydrate([]), loadFetch(POSTS)],
      gives: 'missing-prefetch/fetched-while-rendering at hook',
      says: 'fetched it while rendering',
    },
    'the app sends no state yet': { ...missing, server: [read(POSTS)], gives, says: '<HydrationBoundary' },
    "a key of tRPC's": {
      ...missingKey([['post', 'list'], { input: { page: 1 }, type: 'query' }]),
      says: "Await a prefetch of `post.list` through tRPC's server helpers",
      lacks: 'queryOptions',
    },
    "a key that only starts like tRPC's": {
      ...missingKey([['post', 'list'], { type: 'draft' }]),
      lacks: 'tRPC',
      says: "Nothing prefetched `[['post', 'list'], { type: 'draft' }]`, so the HTML ships",
    },
    'an older library': {
      ...missing,
      browser: [
        client({ library: { adapter: 'react', major: 5, hasQueryMethod: false, exports: [] } }),
        loadFetch(POSTS),
      ],
      gives,
      says: "`queryClient.prefetchQuery` on the server, before the render. Give it the hook's own options, from one function",
    },
    'it fails in the browser, and no loader knows of it': {
      ...refused,
      gives,
      says: "Nothing prefetched `['posts']`, so the HTML ships",
    },
    'the loader skips it for a visitor who can have it': {
      ...missing,
      source: CONDITIONAL,
      gives,
      says: "Nothing prefetched `['posts']`, so the HTML ships",
    },
    'another rule is ignored': {
      ...ignoring({ queryKey: POSTS, rules: ['waterfall'] }),
      gives,
      says: "Nothing prefetched `['posts']`, so the HTML ships",
    },
    'a shorter key is ignored exactly': {
      ...ignoring({ queryKey: [], exact: true }),
      gives,
      says: "Nothing prefetched `['posts']`, so the HTML ships",
    },
  },
  silent: {
    'the browser prefetches it': { ...missing, browser: [loadFetch(POSTS), start(POSTS)] },
    'the source leaves it to the browser': { ...missing, source: { isLeftToBrowser: () => true } },
    'the loader skips it for a visitor who is refused it': { ...refused, source: CONDITIONAL },
    'it finished at once': { ...missing, browser: [read(POSTS), fetch(POSTS), end(POSTS, { instant: true })] },
    'it cannot be sent': {
      ...missing,
      browser: [read(POSTS), fetch(POSTS), end(POSTS, { shape: { unsendable: true } })],
    },
    'its key changed after mounting': { server: [read(['at', 1])], browser: [loadFetch(['at', 2], { mounted: true })] },
    prefetched: { server: [prefetch(POSTS), readData(POSTS)], browser: [arrive(POSTS), readData(POSTS)] },
    'the server render never asked': { browser: [loadFetch(POSTS)] },
    'disabled on the server': { ...missing, server: [read(POSTS, { enabled: false })] },
    'the browser made no request': { ...missing, browser: [read(POSTS)] },
    'after the load': { ...missing, browser: [loadFetch(POSTS, { duringLoad: false })] },
    "the app's own call": { ...missing, browser: [fetch(POSTS, { by: 'app' }), end(POSTS)] },
    'the app emptied the cache': { ...missing, browser: [seed(POSTS), loadFetch(POSTS)] },
    'an ignored prefix': ignoring({ queryKey: [] }),
    'opted out': { ...missing, browser: [loadFetch(POSTS), optOut(POSTS)] },
    'turned off': { ...missing, settings: { rules: { 'missing-prefetch': 'off' } } },
  },
})

test('the whole finding', () => {
  expect(getFindings({ ...missing, settings: { rules: { 'missing-prefetch': 'warn' } } })).toEqual([
    {
      rule: 'missing-prefetch',
      severity: 'warn',
      summary: 'Nothing prefetched the query, so the HTML ships without its data and the browser has to fetch it.',
      detail: '',
      fixParts: [expect.stringMatching(/^Await .* both call\.$/)],
      queryKey: ['posts'],
      location: { file: 'hook', line: 1, column: 1 },
      message: "Nothing prefetched `['posts']`, so the HTML ships without its data and the browser has to fetch it.",
      fix: "Await `queryClient.query` on the server, before the render, and catch its error. Give it the hook's own options, from one `queryOptions` function that both call.",
      cost: { milliseconds: 0, requests: 1, bytes: 10 },
    },
  ])
})
