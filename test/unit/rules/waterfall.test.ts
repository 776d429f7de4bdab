import { loadFetch, optOut, read, ruleTable } from '../../support/events.ts'

const [A, B, C] = [['a'], ['b'], ['c']]
const behind = (key, ...earlier) => loadFetch(key, { after: earlier.map((one) => JSON.stringify(one)) })
const chain = { server: [read(A)], browser: [loadFetch(A), behind(B, A)] }
const [MISSING, WATERFALL] = ['missing-prefetch at hook', 'waterfall at hook']

ruleTable('waterfall', {
  fires: {
    'behind a missing prefetch': { ...chain, gives: [MISSING, WATERFALL], says: "only after `['a']`" },
    'behind another waterfall': {
      ...chain,
      browser: [chain.browser, behind(C, B)],
      gives: [MISSING, WATERFALL, WATERFALL],
    },
  },
  silent: {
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
