import { hashKey, partialMatchKey } from '@tanstack/react-query'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { literal } from '../../../src/core/keys/format.ts'
import { covers, entryMatches } from '../../../src/core/keys/match.ts'
import { redactKey, redactText } from '../../../src/core/keys/redact.ts'
import { snapshotKey } from '../../../src/core/keys/snapshot.ts'
import { hostileText } from '../../support/hostile-text.ts'

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(1, '1', null),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('a', 'b'), tie('value'), { noNullPrototype: true }),
  ),
}))
const key = fc.array(value, { maxLength: 2 })

test("prefixes match as the library's filters match them", () => {
  fc.assert(
    fc.property(key, key, (prefix, whole) => covers(prefix, whole) === partialMatchKey(whole, prefix)),
    { seed: 3, numRuns: 3000 },
  )
})

test('a snapshot hashes as its key does', () => {
  const odd = ['a', undefined, { b: undefined, at: new Date(0), run() {}, count: NaN }]
  expect(hashKey(snapshotKey(odd))).toBe(hashKey(odd))
})

test('a key shown as source evaluates to itself, and holds no backtick', () => {
  fc.assert(
    fc.property(hostileText, hostileText, (name, text) => {
      const source = literal([text, { [name]: text }])
      expect(new Function(`return ${source}`)()).toEqual([text, { [name]: text }])
      expect(source).not.toContain('`')
    }),
    { seed: 3 },
  )
})

test.for(['cookie', 'Authorization', 'accessToken', 'client_secret', 'password', 'x-api-key', 'apiKey'])(
  'the field %s is redacted',
  (name) => {
    expect(redactKey(['a', { headers: [{ [name]: { any: 1 }, author: 'x' }] }])).toEqual([
      'a',
      { headers: [{ [name]: '[redacted]', author: 'x' }] },
    ])
  },
)

test.for([
  ['/a?page=1&access_token=abc&b=2', '/a?page=1&access_token=[redacted]&b=2'],
  ['/a?auth%5Btoken%5D=abc#top', '/a?auth%5Btoken%5D=[redacted]#top'],
  ['["a",{"token":"a\\"b"}] data is undefined', '["a",{"token":"[redacted]"}] data is undefined'],
  ['Bearer abc.def.ghi', 'Bearer [redacted]'],
  ['postgres://app:abc@localhost/db', 'postgres://app:[redacted]@localhost/db'],
  ['/tokens/list?page=1', '/tokens/list?page=1'],
])('the text %s reads %s', ([text, expected]) => expect(redactText(text)).toBe(expected))

test('an ignore entry that was copied from a finding matches its key', () => {
  const secretKey = ['feed', { token: 'abc' }]
  expect(entryMatches({ queryKey: redactKey(secretKey), exact: true }, secretKey)).toBe(true)
})
