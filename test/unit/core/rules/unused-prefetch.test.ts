import { arrive, begin, end, fetch, POSTS, prefetch, readData, ruleTable, seed, use } from '../../../support/events.ts'

const unused = { server: [prefetch(POSTS)], browser: [arrive(POSTS)] }
const returning = (use, bytes) => ({
  server: [prefetch(POSTS, { returnsData: true })],
  browser: [arrive(POSTS, { shape: { bytes } })],
  source: { getResultUse: () => use },
})
const inLayout = (bytes) => ({
  ...unused,
  browser: [arrive(POSTS, { shape: { bytes } })],
  source: { isForOtherRoutes: () => true },
})
const beside = (read, spare) => ({
  server: [prefetch(read), prefetch(spare)],
  browser: [arrive(read), arrive(spare), readData(read)],
})
const seeding = (mayFillCache) => ({
  server: [begin(POSTS), seed(['one']), end(POSTS)],
  browser: [arrive(POSTS), readData(['one'])],
  source: { mayFillCache: () => mayFillCache },
})
const gives = 'unused-prefetch at loader'

ruleTable('unused-prefetch', {
  fires: {
    'a page that is not the next': { ...beside(['list', { page: 1 }], ['list', { page: 7 }]), gives, says: 'Remove' },
    'the next id': { ...beside(['user', 1], ['user', 2]), gives, says: 'Remove' },
    'other code seeded meanwhile': { ...seeding(false), gives, says: 'Remove' },
    'the route has a hook that did not render': {
      ...unused,
      routeFiles: ['page'],
      source: { findReachableReader: () => ({ file: 'tab', line: 2, column: 3 }) },
      gives: 'unused-prefetch/read-on-condition at loader',
      says: 'only for the URLs that render that hook',
      lacks: 'Remove',
    },
    'it arrived and nothing read it': { ...unused, gives, says: 'sent 10 B' },
    'it was streamed': {
      server: [begin(POSTS)],
      browser: [fetch(POSTS, { by: 'stream' })],
      gives,
      says: 'sent it to the browser for nothing',
    },
    'alone, when it is oversized too': {
      ...unused,
      browser: [arrive(POSTS, { shape: { bytes: 1e6 } })],
      gives,
      says: 'sent 1 MB to the browser for nothing',
    },
    'its result is dropped': { ...returning('unused', 10), gives, says: 'Remove the prefetch' },
    'the server uses a large result': {
      ...returning('used', 10_001),
      gives: 'unused-prefetch/only-server-reads at loader',
      says: 'Keep the call',
    },
    'a large result may be used': {
      ...returning('unknown', 10_001),
      gives: 'unused-prefetch/only-server-reads at loader',
      says: 'carries 10 kB of it',
    },
    'a layout sends much for other routes': {
      ...inLayout(10_001),
      gives: 'unused-prefetch/other-routes-read at loader',
      says: 'Move the prefetch',
    },
  },
  silent: {
    'the next page': beside(['list', { page: 1 }], ['list', { page: 2 }]),
    'the next page, by its offset': beside(['list', { size: 20 }], ['list', { size: 20, offset: 20 }]),
    'the next page, by its place in the key': beside(['parcels', 1], ['parcels', 2]),
    'it fills queries that hooks read': seeding(true),
    "another route read a layout's prefetch": {
      ...unused,
      routeFiles: ['page', 'loader'],
      isReadElsewhere: () => true,
    },
    'a layout sends a little for other routes': inLayout(9000),
    'the server uses a small result': returning('used', 9000),
    'a small result may be used': returning('unknown', 9000),
    'before the page settles': { ...unused, settled: false },
    'a disabled hook read it': { ...unused, browser: [arrive(POSTS), readData(POSTS, { enabled: false })] },
    'later code read it': { ...unused, browser: [arrive(POSTS), use(POSTS)] },
    'only the server render read it': { ...unused, server: [prefetch(POSTS), readData(POSTS)] },
    'it never reached the browser': { ...unused, browser: [] },
    'what arrived came from storage': { ...unused, browser: [arrive(POSTS, { updatedAt: 5 })] },
    'it was seeded': { ...unused, server: [seed(POSTS)] },
  },
})
