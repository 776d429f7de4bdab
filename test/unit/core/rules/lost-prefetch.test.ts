import {
  arrive,
  begin,
  client,
  collect,
  dehydrate,
  drop,
  end,
  fail,
  fetch,
  loadFetch,
  mount,
  POSTS,
  prefetch,
  read,
  readData,
  ruleTable,
} from '../../../support/events.ts'

const sent = [prefetch(POSTS), dehydrate([POSTS])]
const lost = (cause, server, browser = [loadFetch(POSTS)], says?) => ({
  server,
  browser,
  says,
  gives: `lost-prefetch/${cause} at loader`,
})
const failing = [begin(POSTS), end(POSTS, { error: 'down' }), dehydrate([])]
const inSecondClient = [client({ client: 1 }), loadFetch(POSTS, { client: 1 })]

ruleTable('lost-prefetch', {
  fires: {
    'failed after the state was taken': lost(
      'failed',
      [begin(POSTS), dehydrate([]), end(POSTS, { error: 'down' })],
      undefined,
      '"down"',
    ),
    'failed, and still retrying': lost(
      'failed',
      [begin(POSTS), fail(POSTS, { error: 'down' }), dehydrate([])],
      undefined,
      '"down"',
    ),
    'its error was rendered and not sent': lost(
      'not-dehydrated',
      [failing, read(POSTS, { showsError: true })],
      [read(POSTS), fetch(POSTS), end(POSTS, { error: 'down' })],
      'The HTML shows that error',
    ),
    'only the metadata waited for it': {
      ...lost('only-in-metadata', [begin(POSTS), dehydrate([]), end(POSTS)], undefined, 'in the page too'),
      locate: (site) => (site ? [{ file: site.stack, line: 1, column: 1, name: 'generateMetadata' }] : []),
    },
    'an empty boundary comes after the hook': {
      ...lost('read-before-hydration', sent, undefined, 'inside this boundary'),
      source: { findLateBoundary: () => ({ file: 'boundary', line: 1, column: 1 }) },
      gives: 'lost-prefetch/read-before-hydration at boundary',
    },
    'a state from a cache was not hydrated': {
      ...lost('not-hydrated', [arrive(POSTS), readData(POSTS)], undefined, 'nothing hydrated it'),
      gives: 'lost-prefetch/not-hydrated at hook',
    },
    'the browser prefetched on a stray client': lost(
      'other-client',
      [read(POSTS)],
      [begin(POSTS), inSecondClient],
      'no provider holds',
    ),
    'a loader prefetched on a stray client': {
      navigation: [prefetch(POSTS), client({ client: 1 }), loadFetch(POSTS, { client: 1, commits: 0 })],
      gives: 'lost-prefetch/other-client at loader',
      says: 'no provider holds',
    },
    'still running when the state was taken': {
      ...lost('not-awaited', [begin(POSTS), dehydrate([]), end(POSTS)]),
      says: 'had not finished when the state was taken',
    },
    'started after the state was taken': {
      ...lost('not-awaited', [dehydrate([]), prefetch(POSTS)]),
      says: 'had not finished when the state was taken',
    },
    'still running when a framework listed the cache': {
      ...lost('not-awaited', [begin(POSTS), dehydrate(), end(POSTS)]),
      says: 'had not finished when the state was taken',
    },
    failed: lost(
      'failed',
      [begin(POSTS), end(POSTS, { error: 'GET /a?token=abc failed' }), dehydrate([])],
      undefined,
      '"GET /a?token=[redacted] failed"',
    ),
    'filtered out': { ...lost('not-dehydrated', [prefetch(POSTS), dehydrate([])]), says: '`dehydrate` left it out' },
    'never dehydrated': lost('not-dehydrated', [prefetch(POSTS)], undefined, 'never dehydrated'),
    'left out by a framework that sent others': {
      ...lost(
        'not-dehydrated',
        [prefetch(POSTS), prefetch(['b']), dehydrate()],
        [arrive(['b']), readData(['b']), loadFetch(POSTS)],
      ),
      says: '`dehydrate` left it out',
    },
    'left out, though it won its race': {
      ...lost('not-dehydrated', [prefetch(POSTS), dehydrate([])]),
      source: { getWait: () => 'raced' },
      says: '`dehydrate` left it out',
    },
    'sent and not hydrated': { ...lost('not-hydrated', sent), says: 'nothing hydrated it into the client' },
    'with no staleTime, the fix adds one': lost(
      'not-hydrated',
      sent,
      [loadFetch(POSTS, { staleTime: undefined })],
      'staleTime: 60_000',
    ),
    'hydrated into another mounted client': {
      ...lost('not-hydrated', sent, [arrive(POSTS), mount(), inSecondClient]),
      says: 'nothing hydrated it into the client',
    },
    'evicted on the server': {
      ...lost('garbage-collected', [prefetch(POSTS), collect(POSTS), dehydrate([])]),
      says: 'ran out before the state was',
    },
    'evicted in the browser': {
      ...lost('garbage-collected', sent, [arrive(POSTS), collect(POSTS), loadFetch(POSTS)]),
      says: 'ran out before the hook mounted',
    },
    'hydrated after the fetch began': {
      ...lost('read-before-hydration', sent, [read(POSTS), fetch(POSTS), arrive(POSTS)]),
      says: 'a hook read it before it was hydrated',
    },
    'hydrated into a client that was thrown away': {
      ...lost('client-recreated', sent, [arrive(POSTS), inSecondClient]),
      says: 'React threw its `QueryClient` away',
    },
    'fetched by one client after another': {
      ...lost('client-recreated', sent, [loadFetch(POSTS), inSecondClient]),
      says: 'React threw its `QueryClient` away',
    },
    'dropped as the page started': {
      server: sent,
      browser: [arrive(POSTS), mount(), drop(POSTS), loadFetch(POSTS)],
      gives: 'lost-prefetch/removed at sweep',
      says: 'dropped it as the page started',
    },
    'failed, and read by one client after another': {
      ...lost('failed', failing, [loadFetch(POSTS), inSecondClient]),
      says: 'failed with "down"',
    },
  },
  silent: {
    'it failed in the browser too': {
      server: failing,
      browser: [read(POSTS), fetch(POSTS), end(POSTS, { error: 'down' })],
    },
    'the browser is still retrying': { server: failing, browser: [read(POSTS), fetch(POSTS), fail(POSTS)] },
    'the browser has yet to hear back': { server: failing, browser: [read(POSTS), fetch(POSTS)], settled: false },
    'dropped long after the start': {
      server: sent,
      browser: [arrive(POSTS), mount(), drop(POSTS, { at: 5000 }), loadFetch(POSTS)],
    },
    'the browser made no request': { server: [begin(POSTS), dehydrate([])], browser: [read(POSTS)] },
    'it lost a race with a timer': {
      server: [begin(POSTS), dehydrate([]), end(POSTS)],
      browser: [loadFetch(POSTS)],
      source: { getWait: () => 'raced' },
    },
    'it was streamed': {
      server: [begin(POSTS), dehydrate([POSTS])],
      browser: [fetch(POSTS, { by: 'stream' }), read(POSTS, { suspends: true })],
    },
    'the app removed it on purpose': { server: sent, browser: [arrive(POSTS), loadFetch(POSTS)] },
    'fetched after the load': { server: sent, browser: [loadFetch(POSTS, { duringLoad: false })] },
  },
})
