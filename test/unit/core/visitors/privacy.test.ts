import fc from 'fast-check'
import { expect, test } from 'vitest'
import { hideQuotedAnswer } from '../../../../src/core/keys/quoted-answers.ts'
import { judge } from '../../../../src/core/judge.ts'
import { DEFAULT_SETTINGS } from '../../../../src/core/settings.ts'
import { createEntry } from '../../../../src/reporters/baseline/entry.ts'
import { formatAnnotations, formatJobSummary } from '../../../../src/reporters/github.ts'
import { summarizeRun } from '../../../../src/reporters/run-summary.ts'
import { hashText, holdsSecret, hashSecret } from '../../../../src/core/visitors/digest.ts'
import { forEachText, fingerprint } from '../../../../src/runtime/browser/replay/print.ts'
import { listTokens, Scrubber, secretsIn } from '../../../../src/core/visitors/secrets.ts'
import { arrive, dehydrate, toEvents, locate, mount, prefetch, readData } from '../../../support/events.ts'
import { compare, SALT } from '../../../support/visitors.ts'

const RUNS = { seed: 17, numRuns: 150 }
const VISITORS = ['guest', 'ada', 'bob']
const cookie = fc.stringMatching(/^[a-f]\d[a-f\d]{14,60}$/).map((hex) => `cookie${hex}`)

/** A tree that is filled in for each visitor. Whatever in it is data has "zq" in it, as text, or starts with 9090, as a number. */
const { template } = fc.letrec((tie) => ({
  template: fc.oneof(
    { depthSize: 'small', maxDepth: 3 },
    fc.constantFrom(
      (who) => `zq${who}`,
      (who) => 9_090_000 + VISITORS.indexOf(who),
      () => 'zqall',
      (who) => ({ [`zq${who}@example.com`]: true }),
      (who) => (who === 'guest' ? { none: true } : { [`zq${who}`]: { text: `zq${who}` } }),
      (who) => (who === 'guest' ? null : [`zq${who}`]),
    ),
    fc.array(tie('template'), { minLength: 1, maxLength: 3 }).map((items) => (who) => items.map((item) => item(who))),
    fc
      .dictionary(fc.constantFrom('user', 'items', 'name'), tie('template'), { minKeys: 1 })
      .map((fields) => (who) => Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field(who)]))),
  ),
}))

const SERVERS = {
  own: (answer, who) => answer(who),
  guest: (answer) => answer('guest'),
  first: (answer) => answer('ada'),
  envelope: (answer, who) => ({ result: answer(who) }),
  cookie: (answer, who, secret) => ({ body: answer(who), [`zq${who}`]: `session=${secret}` }),
}

function credentialIn(data, secret) {
  let found
  forEachText(data, SALT, (text, steps) => {
    if (holdsSecret(text, hashSecret('session', secret, SALT), SALT)) found = { cookie: 'session', steps: [...steps] }
  })
  return found
}

test('no answer, cookie or digest reaches any output', () => {
  const causes = new Set()
  const check = (answer, server, secret, isInKey) => {
    const key = isInKey ? ['posts', secret] : ['posts']
    const sent = (who) => SERVERS[server](answer, who, secret)
    const pages = VISITORS.map((who) => [
      who,
      { key, own: answer(who), sent: sent(who), credential: credentialIn(sent(who), secret) },
    ])
    const scrubber = new Scrubber()
    scrubber.add([{ name: 'session', value: secret }])

    const audits = [...compare(Object.fromEntries(pages), 'shared')].map(([visitor, comparison]) => {
      const evidence = {
        kind: 'page',
        server: toEvents([prefetch(key), dehydrate([key]), readData(key)]),
        browser: toEvents([arrive(key), readData(key), mount()]),
      }
      const { findings } = judge(evidence, { settings: DEFAULT_SETTINGS, locate, settled: true, comparison })
      return scrubber.data({ kind: 'page', name: '/', visitor, settled: true, findings })
    })
    const { groups, blocks } = summarizeRun(audits, () => undefined)
    const entries = groups.flat().map((finding) => createEntry('/', finding))
    const output = JSON.stringify([
      audits,
      blocks,
      formatAnnotations(groups, '/', '/'),
      formatJobSummary(groups, ''),
      entries,
    ])
    for (const { cause } of groups.flat()) causes.add(cause)

    const prints = JSON.stringify(
      VISITORS.flatMap((who) => [fingerprint(answer(who), SALT), fingerprint(sent(who), SALT)]),
    )
    const digests = [hashText(secret, SALT), ...(prints.match(/(?<=[:*])\w+-\w+/g) ?? [])]
    expect(['zq', '9090', secret.slice(0, 12), ...digests].filter((text) => output.includes(text))).toEqual([])
    expect(prints).not.toMatch(/:zq|"zq\w+@|9090\d{3}|cookie/)
  }
  fc.assert(fc.property(template, fc.constantFrom(...Object.keys(SERVERS)), cookie, fc.boolean(), check), RUNS)
  expect([...causes].sort()).toEqual(['cacheable', 'credential', 'other-visitor', 'shape', 'visitor'])
})

test('a secret is found wherever it stands, and nowhere else', () => {
  const check = (before, secret, after, salt) => {
    const holds = (text) => holdsSecret(text, hashSecret('session', secret, salt), salt)
    expect([holds(before + secret + after), holds(`${before}${secret.slice(0, -1)}!${after}`)]).toEqual([true, false])
  }
  fc.assert(fc.property(fc.string({ unit: 'binary' }), cookie, fc.string(), fc.nat(), check), RUNS)
})

test('a secret that a message has cut short is scrubbed too', () => {
  const scrubber = new Scrubber()
  scrubber.add([{ name: 'id', value: 'a1b2c3d4e5f6a7b8c9d0e1f2%3D' }])
  expect(scrubber.text("['a1b2c3d4e5f6a7b8c9d0… and a1b2c3d4e5f6a7b8c9d0e1f2=']")).toBe(
    "['[redacted]… and [redacted]']",
  )
})

test.for([
  ['locale', 'en-GB'],
  ['zone', 'Europe%2FAmsterdam'],
  ['authjs.callback-url', 'http%3A%2F%2Flocalhost%3A3000'],
  ['auth-return', '/account/settings'],
  ['bucket', 'new-checkout-variant-2'],
  ['seen', '1766102400000'],
])('the cookie %s is no secret', ([name, value]) => {
  expect(secretsIn({ name, value })).toEqual([])
})

const TOKEN = '7f3a9c1e5b2d8046aa13'
const SIGNATURE = 'Zk9x+1Qw/8Lm2Nb7Vc4Xz='

test.for([
  ['session', `${TOKEN}.${encodeURIComponent(SIGNATURE)}`, true],
  ['connect.sid', `s%3A${TOKEN}.${SIGNATURE}`, true],
  ['cart', `${TOKEN}.${SIGNATURE}`, false],
  // The first part of a JWT is the same in every other.
  ['session', `${TOKEN}.${TOKEN}.${SIGNATURE}`, false],
])('the signed cookie %s=%s has a token of its own: %s', ([name, value, expected]) => {
  expect(secretsIn({ name, value }).includes(TOKEN)).toBe(expected)
})

const inRecord = (record) => listTokens([{ name: 'app', stores: [{ name: 'entries', records: [record] }] }])

test.for([
  ...['', 'a', 'id'].map((before) => [[{ name: 'id', value: TOKEN }], btoa(`${before}${TOKEN}; more`)]),
  [[{ name: 'id', value: SIGNATURE }], encodeURIComponent(SIGNATURE)],
  [[{ name: 'id', value: `/${TOKEN}==` }], `/${TOKEN}==`],
  [[{ name: 'sb', value: `base64-${btoa(JSON.stringify({ access: TOKEN }))}` }], TOKEN],
  [
    [{ name: 'user', value: JSON.stringify({ tokens: { refreshToken: 'correct-horse-battery' } }) }],
    'correct-horse-battery',
  ],
  [inRecord({ key: 1, value: { user: [TOKEN] } }), TOKEN],
  [inRecord({ key: 'token', value: 'correct-horse-battery' }), 'correct-horse-battery'],
  [inRecord({ valueEncoded: { o: [{ k: 'jwt', v: 'correct-horse-battery' }] } }), 'correct-horse-battery'],
])('%j is scrubbed from %s', ([stored, text]) => {
  const scrubber = new Scrubber()
  scrubber.add(stored)
  expect(scrubber.text(text)).toMatch(/^.{0,3}\[redacted\].{0,12}$/)
})

test("a stored query cache's words are not scrubbed", () => {
  const scrubber = new Scrubber()
  scrubber.add([{ name: 'cache', value: JSON.stringify({ queries: [{ queryKey: ['productsByCategoryAndTag'] }] }) }])
  expect(scrubber.text('productsByCategoryAndTag')).toBe('productsByCategoryAndTag')
})

test.for([
  ['403: {"name":"Ada","basket":[{"id":1}]} at /me', '403: [an answer] at /me'],
  ['Got [{"name":"Ada"}]', 'Got [an answer]'],
  ['Got ["Ada", "Grace"]', 'Got [an answer]'],
  ['Got {"name":"Ad', 'Got [an answer]'],
  ['401 {"user":"Ada","error":"Signed out"}', '401 [Signed out]'],
  ['500 <!DOCTYPE html><p>Ada', '500 [an answer]'],
  [`Unexpected token 'A', "Ada Lovela"... is not valid JSON`, "Unexpected token 'A', the answer is not valid JSON"],
  ['["posts"] data is undefined', '["posts"] data is undefined'],
])('the error %s quotes no answer', ([message, shown]) => {
  expect(hideQuotedAnswer(message)).toBe(shown)
})

test('data past the limits, or that throws, has no print', () => {
  const deep = Array.from({ length: 100 }).reduce((inner) => [inner], 1)
  const throwing = Object.defineProperty({}, 'field', { enumerable: true, get: () => JSON.parse('{') })
  expect([deep, Array(300_000).fill(1), throwing].map((data) => fingerprint(data, SALT))).toEqual(
    Array(3).fill(undefined),
  )
})
