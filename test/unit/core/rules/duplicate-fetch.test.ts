import { arrive, at, client, end, fetch, POSTS, read, readData, ruleTable, start } from '../../../support/events.ts'

const NEWS = ['news']
const request = (fields = {}) => ({ method: 'GET', url: 'http://api/posts?token=abc', body: '0', ...fields })
const prefetch = (key, sent, { site = 'loader', client = 0, took = 50 } = {}) => [
  start(key, { site: at(site), client }),
  fetch(key, { by: 'app', client }),
  end(key, { sent, client, at: took }),
]
const hookFetch = (key, sent, fields = {}) => [read(key, fields), fetch(key), end(key, { sent })]
const sentAndRead = (...keys) => keys.map((key) => [arrive(key), readData(key)])
const twoKeys = (second) => ({
  server: [prefetch(POSTS, [request()]), prefetch(NEWS, second, { site: 'second' })],
  browser: sentAndRead(POSTS, NEWS),
})
const twoClients = (first, second, { cached = false, took = 50 } = {}) => ({
  server: [prefetch(POSTS, first), client({ client: 1 }), prefetch(POSTS, second, { site: 'second', client: 1, took })],
  browser: sentAndRead(POSTS),
  source: { mayBeCached: () => cached },
})
const thenInBrowser = (key, url) => ({
  server: [prefetch(POSTS, [request()]), read(key)],
  browser: [arrive(POSTS), hookFetch(key, [request({ url })])],
})

ruleTable('duplicate-fetch', {
  fires: {
    'two prefetches': { ...twoKeys([request()]), gives: 'duplicate-fetch at second', says: '`GET /posts` twice' },
    'in place of a missing prefetch and an unused one': {
      ...thenInBrowser(NEWS, '/posts?token=abc'),
      gives: 'duplicate-fetch at hook',
      says: "the options of `['posts']`",
    },
    'in a navigation': {
      navigation: [prefetch(POSTS, [request()]), readData(POSTS), hookFetch(NEWS, [request()], { commits: 0 })],
      gives: 'duplicate-fetch at hook',
      says: 'the same request',
    },
    'one key on two clients': {
      ...twoClients([request()], [request()]),
      gives: 'duplicate-fetch/two-clients at second',
      says: 'on two clients',
    },
    'with a function that makes no request': {
      ...twoClients([], []),
      gives: 'duplicate-fetch/two-clients at second',
      says: 'on two clients',
    },
  },
  silent: {
    'another body': twoKeys([request({ body: '1' })]),
    'another header': twoKeys([request({ headers: '1' })]),
    'another host': twoKeys([request({ url: 'http://other/posts?token=abc' })]),
    'a request that is not known': twoKeys(undefined),
    'a second request of its own': twoKeys([request(), request({ url: 'http://api/news' })]),
    'near keys': { ...thenInBrowser(['posts', null], '/posts?token=abc'), leaves: ['key-mismatch'] },
    'a prefetch that nothing reads': {
      ...twoKeys([request()]),
      browser: [sentAndRead(POSTS), arrive(NEWS)],
      leaves: ['unused-prefetch'],
    },
    'the framework answered the repeat': twoClients([request()], []),
    'the function is cached': twoClients([], [], { cached: true }),
    'the repeat took no time': twoClients([], [], { took: 0 }),
  },
})
