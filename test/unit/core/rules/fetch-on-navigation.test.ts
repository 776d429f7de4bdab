import {
  arrive,
  at,
  begin,
  end,
  fetch,
  loadFetch,
  POSTS,
  prefetch,
  read,
  readData,
  refetch,
  ruleTable,
  shown,
  start,
} from '../../../support/events.ts'

const first = { commits: 0 }
const later = { commits: 2 }
const fires = (cause, navigation, says?) => ({ navigation, says, gives: `fetch-on-navigation/${cause} at hook` })
const silent = (...navigation) => ({ navigation })
const after = (key) => ({ ...later, after: [JSON.stringify(key)] })
const twice = [prefetch(POSTS), readData(POSTS, first), refetch(POSTS)]
const readIn = (file) => ({ findReachableReader: (_, files) => (files.includes(file) ? { file } : undefined) })

ruleTable('fetch-on-navigation', {
  fires: {
    'no loader asked': {
      ...fires('not-prefetched', [loadFetch(POSTS, first)]),
      says: "No loader asked for `['posts']`",
    },
    "behind a pending view, beside a loader's query": {
      ...fires('not-prefetched', [prefetch(['a']), readData(['a'], later), loadFetch(POSTS, later)]),
      says: "No loader asked for `['posts']`",
    },
    'for each row of a list': fires(
      'not-prefetched',
      [1, 2, 3].map((id) => loadFetch(['row', id], first)),
      'each of 3 rows',
    ),
    'a near key that was asked for only later': {
      ...fires('not-prefetched', [loadFetch(['post', 1], first), prefetch(['post', '1'], { at: 9 })]),
      says: "No loader asked for `['post', 1]`",
    },
    'its data changed nothing, which depends on what else arrived with it': fires(
      'not-prefetched',
      [loadFetch(POSTS, first), shown(POSTS, { impact: 'none' })],
      "No loader asked for `['posts']`",
    ),
    'a link of a chain that only effects take': {
      navigation: [loadFetch(['a'], { ...first, site: at('effect') }), loadFetch(POSTS, after(['a']))],
      source: { isOnlyForEffects: ([{ file }]) => file === 'effect' },
      gives: ['effect', 'hook'].map((file) => `fetch-on-navigation/not-prefetched at ${file}`),
      says: "No loader asked for `['a']`",
    },
    'a loader asked for a near key': fires(
      'key-differs',
      [prefetch(['post', '1']), loadFetch(['post', 1], first)],
      "`'1'` against `1`",
    ),
    "a server's loader sent a near key": {
      ...fires('key-differs', [arrive(['post', '1']), loadFetch(['post', 1], first)]),
      says: "They differ at `[1]` (`'1'` against `1`)",
    },
    'a loader had just fetched it': fires('fetched-twice', twice, 'staleTime: 60_000'),
    "a layout's loader had just fetched it for the layout's hook": {
      ...fires('fetched-twice', twice, 'staleTime: 60_000'),
      routeFiles: ['page', 'loader'],
      source: readIn('loader'),
    },
    'a suspending hook happened to fetch before the plain one': fires(
      'fetched-twice',
      [
        prefetch(POSTS),
        readData(POSTS, { ...first, suspends: true, site: at('other') }),
        readData(POSTS, first),
        refetch(POSTS, { site: at('other') }),
      ],
      'staleTime',
    ),
    'its data was hydrated too late': fires(
      'fetched-twice',
      [readData(POSTS, first), refetch(POSTS), arrive(POSTS)],
      '`hydrate`',
    ),
    'its data was evicted': fires('fetched-twice', [prefetch(POSTS), read(POSTS, first), fetch(POSTS)], 'gcTime'),
  },
  silent: {
    'the loader did not await it': silent(begin(POSTS), read(POSTS, first), end(POSTS)),
    "the loader's fetch failed": silent(begin(POSTS), end(POSTS, { error: 'down' }), loadFetch(POSTS, first)),
    'the loader found it cached': silent(start(POSTS, { updatedAt: 5 }), readData(POSTS, first), refetch(POSTS)),
    'data from an earlier visit': silent(readData(POSTS, first), refetch(POSTS)),
    'data from storage': silent(arrive(POSTS, { age: 60_000 }), readData(POSTS, first), refetch(POSTS)),
    'a staleTime of its own ran out': silent(
      prefetch(POSTS),
      readData(POSTS, first),
      refetch(POSTS, { staleTime: 2000 }),
    ),
    'the hook rendered before the URL changed': silent(loadFetch(POSTS)),
    'the hook mounted later': silent(loadFetch(POSTS, later)),
    'the hook was enabled later': silent(read(POSTS, { ...first, enabled: false }), loadFetch(POSTS, later)),
    'it waited for a hook that mounted later': silent(loadFetch(['a'], later), loadFetch(POSTS, after(['a']))),
    'only effects take its data': { ...silent(loadFetch(POSTS, first)), source: { isOnlyForEffects: () => true } },
    'a prefetch that was not awaited happened to end first': {
      ...silent(twice),
      source: { getWait: () => 'dropped' },
    },
    'a suspending hook happened to mount over a second later': silent(
      prefetch(POSTS),
      readData(POSTS, { ...first, suspends: true }),
      readData(POSTS, { ...first, enabled: false }),
      refetch(POSTS),
    ),
    "a layout's hook happened to mount after the route's loader": {
      ...silent(twice),
      routeFiles: ['loader', 'layout'],
      source: readIn('layout'),
    },
    'it finished at once': silent(read(POSTS, first), fetch(POSTS), end(POSTS, { instant: true })),
    'it is ignored': { ...silent(loadFetch(POSTS, first)), settings: { ignore: [{ queryKey: POSTS }] } },
  },
})
