import {
  arrive,
  at,
  begin,
  dehydrate,
  end,
  fetch,
  loadFetch,
  optOut,
  read,
  readData,
  ruleTable,
} from '../../../support/events.ts'

const [A, B, C] = [['a'], ['b'], ['c']]
const behind = (key, ...earlier) => loadFetch(key, { after: earlier.map((one) => JSON.stringify(one)) })
const chain = { server: [read(A)], browser: [loadFetch(A), behind(B, A)] }
const [MISSING, WATERFALL] = ['missing-prefetch at hook', 'waterfall at hook']

const suspend = (key, from, until) => [
  read(key, { suspends: true, at: from, site: at(key[0]) }),
  fetch(key, { at: from }),
  end(key, { at: until }),
]
const onServer = (...server) => ({
  server: [server, dehydrate([A, B, C])],
  browser: [A, B, C].map((key) => [arrive(key), readData(key)]),
  source: { findSequentialSuspense: (_, [later]) => ({ owner: 'Component', later }) },
})
const inTurn = onServer(suspend(A, 0, 300), suspend(B, 300, 500))

ruleTable('waterfall', {
  fires: {
    'a plain hook gave no head start': {
      ...onServer(read(B, { site: at('a') }), suspend(A, 0, 300), suspend(B, 300, 500)),
      source: {},
      gives: 'waterfall/on-server at b',
      says: '`usePrefetchQuery`',
    },
    'behind a missing prefetch': { ...chain, gives: [MISSING, WATERFALL], says: "only after `['a']`" },
    'behind another waterfall': {
      ...chain,
      browser: [chain.browser, behind(C, B)],
      gives: [MISSING, WATERFALL, WATERFALL],
      says: "could start `['b']` only after `['a']` came back",
    },
    'with a key from the result': {
      ...chain,
      browser: [loadFetch(A), loadFetch(B, { after: [JSON.stringify(A)], keyFromResult: true })],
      gives: [MISSING, WATERFALL],
      says: 'from its result',
    },
    'with a key that was known before': {
      ...chain,
      gives: [MISSING, WATERFALL],
      lacks: 'from its result',
      says: "could start `['b']` only after `['a']` came back",
    },
    'behind a streamed prefetch, though that happened to end first': {
      ...onServer(
        begin(A),
        end(A, { at: 300 }),
        read(A, { suspends: true, data: 'other', site: at('a'), at: 300 }),
        suspend(B, 300, 500),
      ),
      source: { ...inTurn.source, getWait: () => 'dropped' },
      gives: 'waterfall/on-server at b',
      says: 'would save 200 ms',
    },
    'hooks that suspend in turn': { ...inTurn, gives: 'waterfall/on-server at b', says: 'would save 200 ms' },
  },
  silent: {
    'a plain hook in a component that did not suspend': {
      ...onServer(read(B, { site: at('other') }), suspend(A, 0, 300), suspend(B, 300, 500)),
      source: {},
    },
    'on the server, with under 100 ms to save': onServer(suspend(A, 0, 300), suspend(B, 300, 399)),
    'on the server, when the source shows a need or nothing': { ...inTurn, source: {} },
    'on the server, when the loader had started the later': onServer(
      begin(B),
      suspend(A, 0, 300),
      read(B, { suspends: true, at: 300 }),
      end(B, { at: 600 }),
    ),
    'on the server, when both hooks start at once': onServer(
      [A, B].map((key) => [read(key, { suspends: true }), fetch(key)]),
      [A, B].map((key) => end(key, { at: 300 })),
    ),
    'behind an ignored query': { ...chain, browser: [chain.browser, optOut(A)] },
    'behind a browser-only query': { ...chain, server: [] },
    'behind a reported query and a browser-only one': {
      ...chain,
      browser: [loadFetch(A), loadFetch(C), behind(B, A, C)],
      leaves: ['missing-prefetch'],
    },
    'merely later, as after a timer': { ...chain, browser: [loadFetch(A), loadFetch(B)], leaves: ['missing-prefetch'] },
    'the first render needed both': {
      ...chain,
      server: [read(A), read(B)],
      leaves: ['missing-prefetch', 'missing-prefetch'],
    },
  },
})
