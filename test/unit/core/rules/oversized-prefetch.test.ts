import { arrive, begin, end, POSTS, prefetch, readData, ruleTable } from '../../../support/events.ts'

const sized = (bytes, fields = {}) => ({
  server: [prefetch(POSTS)],
  browser: [arrive(POSTS, { shape: { bytes, heaviest: [['data.body', 99_000]] }, ...fields }), readData(POSTS)],
})
const gives = 'oversized-prefetch at loader'

ruleTable('oversized-prefetch', {
  fires: {
    'past the limit': { ...sized(128_001), source: { isSpelled: () => true }, gives, says: '`data.body` (99 kB)' },
    'in a field that the source does not spell': { ...sized(128_001), gives, says: '`data.*` (99 kB)' },
    'past a lower limit': { ...sized(2000), settings: { maxPrefetchBytes: 1000 }, gives, says: 'limit of 1 kB' },
  },
  silent: {
    'at the limit': sized(128_000),
    'from storage': sized(1e6, { updatedAt: 5 }),
    'it stayed on the server': { server: [begin(POSTS), end(POSTS, { shape: { bytes: 1e6 } })] },
  },
})
