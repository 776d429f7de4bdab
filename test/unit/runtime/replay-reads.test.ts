import { expect, test } from 'vitest'
import { isRead } from '../../../src/runtime/browser/replay/reads.ts'

const KEYS = [[['post', 'list'], { type: 'query' }], [['me'], { type: 'infinite' }], ['confirm']]
const graphql = (...queries) =>
  JSON.stringify(queries.length > 1 ? queries.map((query) => ({ query })) : { query: queries[0] })

test.for([
  ['get', '/confirm', undefined, true],
  ['POST', '/confirm', '{}', false],
  ['DELETE', '/trpc/post.list', undefined, false],
  ['POST', '/trpc/post.list,me?batch=1', '{}', true],
  ['POST', '/rpc/post/list', '{}', true],
  ['POST', '/trpc/post.list,post.add?batch=1', '{}', false],
  ['POST', '/graphql', graphql('{ me { id } subscription { plan } }'), true],
  ['POST', '/graphql', graphql('# mutation\nquery Me($a: In = { b: "}" }) { me(a: $a) { id } }', '{ a }'), true],
  ['POST', '/graphql', graphql('mutation { confirm }'), false],
  ['POST', '/graphql', graphql('fragment F on A { id } mutation M { confirm { ...F } }'), false],
  ['POST', '/graphql', graphql('{ a }', 'mutation { b }'), false],
  ['POST', '/search', graphql('mugs'), false],
  ['POST', '/graphql', '[]', false],
])('%s %s %s is a read: %s', ([method, url, body, expected]) => {
  expect(isRead({ method, url, body }, KEYS)).toBe(expected)
})
