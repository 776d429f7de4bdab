import { arrive, comparing, dehydrate, POSTS, prefetch, readData, refetch, ruleTable } from '../../../support/events.ts'

const sent = {
  server: [prefetch(POSTS), dehydrate([POSTS]), readData(POSTS)],
  browser: [arrive(POSTS), readData(POSTS)],
}
const guests = { audience: 'personal', fault: { kind: 'guest', paths: ['data.name'] } }
const shape = { fault: { kind: 'shape', differences: [{ path: 'data', sent: 'an object', expected: 'an array' }] } }

ruleTable('answer-differs', {
  fires: {
    "the guest's answer": {
      ...sent,
      comparison: comparing(guests),
      gives: 'answer-differs/visitor at loader',
      says: "Pass the visitor's cookie on",
    },
    "the guest's answer in a shared page": {
      ...sent,
      comparison: comparing(guests, 'shared'),
      gives: 'answer-differs/visitor at loader',
      says: 'do not pass the cookie on',
    },
    'another structure': {
      ...sent,
      comparison: comparing(shape),
      gives: 'answer-differs/shape at loader',
      says: '`data` is an object, not an array',
    },
  },
  silent: {
    'one visitor': sent,
    "a refetch that brings the visitor's own, which is no fault either": {
      ...sent,
      browser: [...sent.browser, refetch(POSTS)],
      comparison: comparing({ audience: 'personal', needsRefetch: true }),
    },
    'a query with private data': {
      ...sent,
      comparison: comparing({ ...shape, ownPaths: [] }, 'shared'),
      leaves: ['private-data'],
    },
    'data from storage': { server: [], browser: sent.browser, comparison: comparing(shape) },
  },
})
