import {
  arrive,
  begin,
  client,
  dehydrate,
  end,
  fetch,
  FETCHED_AT,
  POSTS,
  prefetch,
  read,
  readData,
  refetch,
  ruleTable,
} from '../../../support/events.ts'

const load = (fetch, arrival = {}, options = {}) => ({
  server: [prefetch(POSTS, options)],
  browser: [arrive(POSTS, arrival), readData(POSTS), fetch],
})
const initial = (fields?) => ({
  server: [readData(POSTS)],
  browser: [readData(POSTS), refetch(POSTS, fields, { initial: true })],
})
const svelte = client({ library: { adapter: 'svelte', major: 5, exports: [] } })
const repeated = [svelte, begin(POSTS), end(POSTS, { madeNoRequest: true }), readData(POSTS)]
const failure = end(POSTS, { error: 'down', updatedAt: 0 })
const sentError = (state, outcome, retriesError = 'by-default') => ({
  server: [begin(POSTS), failure, state, read(POSTS)],
  browser: [read(POSTS), fetch(POSTS, { retriesError }), outcome],
})
const gives = (cause) => ({ gives: `refetch-after-hydration/${cause} at hook` })

ruleTable('refetch-after-hydration', {
  fires: {
    "`undefined` in place of the client's default": {
      ...load(refetch(POSTS, { dropsStaleTime: true })),
      ...gives('stale-time-undefined'),
      says: '`staleTime: undefined`',
      lacks: 'default',
    },
    'no staleTime': { ...load(refetch(POSTS)), ...gives('no-stale-time'), says: 'stale at once without a `staleTime`' },
    'initialData with no staleTime': { ...initial(), ...gives('no-stale-time'), says: 'initialData' },
    'a staleTime only on the prefetch': {
      ...load(refetch(POSTS), {}, { staleTime: 5000 }),
      ...gives('stale-time-only-on-prefetch'),
      says: 'staleTime: 5000',
    },
    'a staleTime on the prefetch that is too short to copy': {
      ...load(refetch(POSTS), {}, { staleTime: 10 }),
      ...gives('no-stale-time'),
      says: 'stale at once without a `staleTime`',
    },
    "SvelteKit's render did not wait, so the page cannot hold the answer": {
      server: [begin(POSTS), read(POSTS, { enabled: false, fetching: true }), end(POSTS)],
      browser: repeated,
      gives: 'refetch-after-hydration/prefetched-again at loader',
      says: 'Await this call',
    },
    'a sent error': { ...sentError(dehydrate([POSTS]), failure), ...gives('sent-error'), says: 'retryOnMount: false' },
    'one that the browser does not have': {
      ...sentError(dehydrate([POSTS]), end(POSTS)),
      ...gives('sent-error'),
      says: 'work on the server too',
    },
    'stale on arrival': {
      ...load(refetch(POSTS, { staleTime: 5000 }), { age: 9000 }),
      ...gives('already-stale'),
      says: '9 s old',
    },
    'stale before a slow load began': {
      ...load(refetch(POSTS, { staleTime: 5000 }), { age: 40_000, at: 31_000 }),
      ...gives('already-stale'),
      says: 'was 40 s old on arrival, past its `staleTime` of 5 s',
    },
  },
  silent: {
    'a state that was built by hand, with a time of its own': {
      server: [prefetch(POSTS), dehydrate(), arrive(POSTS, { updatedAt: 1 })],
      browser: [
        arrive(POSTS, { updatedAt: 1, age: 1e9 }),
        readData(POSTS),
        refetch(POSTS, { staleTime: 60_000 }, { updatedAt: 1 }),
      ],
    },
    'data that aged while a dev page loaded': load(refetch(POSTS, { staleTime: 30_000 }), { age: 31_000, at: 32_000 }),
    'the same, fetched again by a loader': {
      server: [prefetch(POSTS)],
      browser: [
        arrive(POSTS, { age: 31_000, at: 32_000 }),
        begin(POSTS, { updatedAt: FETCHED_AT }),
        readData(POSTS, { staleTime: 30_000 }),
      ],
    },
    "SvelteKit's page answers the repeat": { server: [prefetch(POSTS), readData(POSTS)], browser: repeated },
    'retryOnMount: true': sentError(dehydrate([POSTS]), end(POSTS), 'on-purpose'),
    'an error that a framework sent unasked': sentError(dehydrate(), failure),
    'an error that was not sent': sentError(dehydrate([]), failure),
    "a framework sends an error that only the server has, which is the prefetch's fault": {
      ...sentError(dehydrate(), end(POSTS)),
      leaves: ['lost-prefetch'],
    },
    'staleTime: 0': load(refetch(POSTS, { staleTime: 0 })),
    "invalidated, or refetchOnMount: 'always'": load(refetch(POSTS, {}, { deliberate: true })),
    polling: load(refetch(POSTS, { by: 'library' })),
    'it aged in the browser': load(refetch(POSTS, { staleTime: 5000 })),
    'the data came from storage': load(refetch(POSTS, {}, { updatedAt: 5 }), { updatedAt: 5 }),
    'the browser had replaced the data': load(refetch(POSTS, {}, { updatedAt: 3000 })),
    'initialData with a staleTime': initial({ staleTime: 5000 }),
    'initialData that is declared stale': {
      ...initial(),
      browser: [readData(POSTS), refetch(POSTS, {}, { initial: true, updatedAt: 0 })],
    },
    'initialData in a browser-only hook': { ...initial(), server: [] },
  },
})
