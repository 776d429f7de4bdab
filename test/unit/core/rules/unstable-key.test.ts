import { loadFetch, ruleTable } from '../../../support/events.ts'

const key = (since) => ['runs', { state: 'late', since }]
const rounds = (count, fields = {}) =>
  Array.from({ length: count }, (_, n) =>
    loadFetch(key(n), { follows: n > 0 ? JSON.stringify(key(n - 1)) : undefined, ...fields }),
  )
const gives = 'unstable-key at hook'

ruleTable('unstable-key', {
  fires: {
    'three new keys in a row': { browser: rounds(4), gives, says: '`[1].since` changes' },
    'once, however long it goes on': { browser: rounds(9), gives, says: 'without end' },
    'in a navigation': { navigation: rounds(4, { commits: 0 }), gives, says: '`[1].since`' },
  },
  silent: {
    'two new keys': { browser: rounds(3) },
    'keys that no answer brought on': { browser: rounds(9, { follows: undefined }) },
  },
})
