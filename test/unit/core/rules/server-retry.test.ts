import {
  arrive,
  begin,
  dehydrate,
  end,
  fail,
  fetch,
  POSTS,
  read,
  readData,
  ruleTable,
} from '../../../support/events.ts'

const TAGS = ['tags']
const retried = (until, fields = {}) => [fail(POSTS, { at: 100 }), end(POSTS, { at: until, ...fields })]
const browser = [arrive(POSTS), readData(POSTS), arrive(TAGS), readData(TAGS)]
const awaited = (until) => ({ server: [begin(POSTS), retried(until), dehydrate([POSTS])], browser })
const beside = (until) => ({
  server: [begin(POSTS), begin(TAGS), retried(1100), end(TAGS, { at: until }), dehydrate([POSTS, TAGS])],
  browser,
})
const AT_LOADER = 'server-retry at loader'

ruleTable('server-retry', {
  fires: {
    'an awaited prefetch': { ...awaited(1100), gives: AT_LOADER, says: '1 retry held the response for 1 s' },
    'from half a second': { ...awaited(600), gives: AT_LOADER, says: '1 retry held the response for 500 ms' },
    'less the time of a query beside it': { ...beside(400), gives: AT_LOADER, says: 'for 700 ms' },
    'a hook that suspends': {
      server: [read(POSTS, { suspends: true }), fetch(POSTS), retried(1100), dehydrate([POSTS])],
      browser,
      gives: 'server-retry at hook',
      says: '1 retry held the response for 1 s',
    },
    'a loader that then throws': {
      server: [begin(POSTS), retried(1100, { error: 'Down', updatedAt: 0 })],
      source: { getWait: () => 'awaited' },
      gives: AT_LOADER,
      says: 'It still failed, with "Down"',
    },
  },
  silent: {
    'under half a second': awaited(599),
    'slow, with no retry': { server: [begin(POSTS), end(POSTS, { at: 3000 }), dehydrate([POSTS])], browser },
    'a slower query beside it': beside(1200),
    'a prefetch that nothing waits for': { ...awaited(1100), source: { getWait: () => 'dropped' } },
    'a prefetch that ends after the state is taken': { server: [begin(POSTS), dehydrate([]), retried(1100)] },
    'retries in the browser': { browser: [read(POSTS), fetch(POSTS), retried(1100)] },
  },
})
