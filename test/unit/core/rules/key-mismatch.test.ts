import { expect, test } from 'vitest'
import {
  arrive,
  at,
  getFindings,
  loadFetch,
  POSTS,
  prefetch,
  read,
  readData,
  ruleTable,
  use,
} from '../../../support/events.ts'

const load = (sent, wanted) => ({ server: [prefetch(sent), read(wanted)], browser: [arrive(sent), loadFetch(wanted)] })
const near = (sent, wanted, path) => ({
  ...load(sent, wanted),
  gives: 'key-mismatch at hook',
  says: `differ at \`${path}\``,
})
const apart = (sent, wanted) => ({ ...load(sent, wanted), leaves: ['missing-prefetch', 'unused-prefetch'] })
const trpc = (name, input, type = 'query') => [['post', name], { ...(input && { input }), type }]
const bySide = (place) => ({
  server: [prefetch(['en']), readData(['en'], { site: at(place) })],
  browser: [arrive(['en']), loadFetch(['de'])],
})

ruleTable('key-mismatch', {
  fires: {
    'text against number': near(['post', '1'], ['post', 1], '[1]'),
    'letter case': near(['tag', 'Vite'], ['tag', 'vite'], '[1]'),
    'null against absent': near(['list', { page: 1 }], ['list', { page: 1, sort: null }], '[1].sort'),
    'an extra element': near(['post', 1], ['post', 1, 'en'], '[2]'),
    'a missing element': near(['list', { page: 1 }], ['list'], '[1]'),
    'extra fields': near(['list', { page: 1 }], ['list', { page: 1, size: 5, constructor: 'a' }], '[1].size'),
    "one field's value": near(['list', { sort: 'new' }], ['list', { sort: 'top' }], '[1].sort'),
    'several fields of one input': near(['list', { page: 1, tag: 'a' }], ['list', { page: 2, tag: 'b' }], '[1].page'),
    "a list's order": near(['tags', ['a', 'b']], ['tags', ['b', 'a']], '[1]'),
    "a list's members": near(['tags', { in: ['a', 'b'] }], ['tags', { in: ['c', 'a', 'd'] }], '[1].in'),
    'a state from a cache, with no prefetch in this request': {
      ...near(['post', '1'], ['post', 1], '[1]'),
      server: [arrive(['post', '1']), read(['post', 1])],
    },
    'one of several parameters': near(['list', 1, 20], ['list', 1, 50], '[2]'),
    'a value against its wrapper': near(['post', 1], ['post', { id: 1 }], '[1]'),
    nested: near(trpc('byId', { id: '1' }), trpc('byId', { id: 1 }), '[1].input.id'),
    'nested, with no input': near(trpc('list'), trpc('list', { size: 5 }), '[1].input'),
    'object first': near(
      [{ _id: 'pets', query: { page: 1 } }],
      [{ _id: 'pets', query: { page: 2 } }],
      '[0].query.page',
    ),
    'object first, by address': near([{ _id: 'pets', baseUrl: 'a' }], [{ _id: 'pets', baseUrl: 'b' }], '[0].baseUrl'),
    'any key that the same hook read on the server': {
      ...bySide('hook'),
      gives: 'key-mismatch at hook',
      says: "They differ at `[0]` (`'en'` against `'de'`)",
    },
    'a browser-only hook with another spelling': {
      ...load(['post', '1'], ['post', 1]),
      server: [prefetch(['post', '1'])],
      gives: 'key-mismatch at hook',
      says: "They differ at `[1]` (`'1'` against `1`)",
    },
    'plain read as infinite, with no browser': {
      server: [prefetch(POSTS), readData(POSTS, { infinite: true })],
      gives: 'key-mismatch/plain-vs-infinite at hook',
      says: 'was prefetched as a plain query and is read by an infinite hook',
    },
    "plain against infinite in tRPC's keys": {
      server: [prefetch(trpc('list')), read(trpc('list', undefined, 'infinite'))],
      browser: [arrive(trpc('list')), loadFetch(trpc('list', undefined, 'infinite'), { infinite: true })],
      gives: 'key-mismatch/plain-vs-infinite at hook',
      says: "They differ at `[1].type` (`'query'` against `'infinite'`)",
    },
  },
  silent: {
    'a shared parameter': apart(['banner', 1], ['author', 1]),
    'a shared namespace': apart(['shop', 'banner'], ['shop', 'cart']),
    'two ids in one namespace': apart(['user', 1], ['user', 2]),
    'a shared namespace and parameter': apart(['user', 1, 'posts'], ['user', 1, 'likes']),
    'two procedures of one router': apart(trpc('list', { id: 1 }), trpc('byId', { id: 1 })),
    'two operations of one client': apart(
      [{ operation: 'pets', baseUrl: 'a' }],
      [{ operation: 'owners', baseUrl: 'a' }],
    ),
    'two entities of one key factory': apart(['api', { entity: 'pets' }], ['api', { entity: 'owners' }]),
    'different fields': apart(['shop', { banner: 1 }], ['shop', { author: 1 }]),
    'values in two inputs': apart(['list', { page: 1 }, { tag: 'a' }], ['list', { page: 2 }, { tag: 'b' }]),
    'lists with no member in common': apart(['api', ['users', 'all']], ['api', ['posts', 'new']]),
    'the prefetch was read': {
      server: [prefetch(['list', { page: 1 }]), read(['list', { page: 2 }])],
      browser: [arrive(['list', { page: 1 }]), use(['list', { page: 1 }]), loadFetch(['list', { page: 2 }])],
      leaves: ['missing-prefetch'],
    },
    'a browser-only hook with another value': {
      ...load(['list', { page: 1 }], ['list', { page: 2 }]),
      server: [prefetch(['list', { page: 1 }])],
      leaves: ['unused-prefetch'],
    },
    'another hook read the prefetch on the server': bySide('lazy hook'),
    'a prefetch that is spare on purpose': {
      ...load(['list', { page: 1 }], ['list', { page: 2 }]),
      settings: { ignore: [{ queryKey: ['list', { page: 1 }] }] },
      leaves: ['missing-prefetch'],
    },
    'a plain prefetch in the shape of pages': {
      server: [prefetch(POSTS), readData(POSTS, { infinite: true, data: 'pages' })],
    },
    'a disabled hook peeks at pages': {
      server: [prefetch(POSTS, { infinite: true }), readData(POSTS, { data: 'pages', enabled: false })],
    },
  },
})

test('it has both keys and both call sites, and no credential', () => {
  const [finding] = getFindings(load(['feed', { token: 'aaaa' }], ['feed', { token: 'bbbb' }]))
  expect(finding.related.location.file).toBe('loader')
  expect(finding.difference).toEqual({
    prefetchedKey: ['feed', { token: '[redacted]' }],
    changes: [{ path: '[1].token', prefetched: "'[redacted]'", read: "'[redacted]'" }],
  })
  expect(JSON.stringify(finding)).not.toMatch(/aaaa|bbbb/)
})

test('among thousands of near keys, each finds its own, in any order', () => {
  const ids = Array.from({ length: 2000 }, (_, id) => id)
  const sent = ids.map((id) => ['item', { id }])
  const wanted = ids.toReversed().map((id) => ['item', { id, size: 5 }])
  const findings = getFindings({
    server: [sent.map((key) => prefetch(key)), wanted.map((key) => read(key))],
    browser: wanted.map((key) => loadFetch(key)),
  })
  expect(findings.map(({ difference }) => difference.prefetchedKey)).toEqual(sent.toReversed())
})
