import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatPath } from '../../../src/core/keys/format.ts'
import { entryMatches } from '../../../src/core/keys/match.ts'
import { describeDifference } from '../../../src/core/keys/nearness.ts'
import { redactError, redactKey, redactText } from '../../../src/core/keys/redact.ts'
import { prefixSource } from '../../../src/core/keys/prefix.ts'

const base64 = (text) => Buffer.from(text).toString('base64url')
const JWT = `${base64('{"alg":"HS256"}')}.${base64('{"sub":"ada"}')}.c2lnbmVk`
const WORDS = 'quiet-harbour-lantern'
const MAIL = 'ada.l+shop@example.com'
const R = '[redacted]'
const encode = encodeURIComponent

const NAMES = 'session sessionId userSession auth x-auth jwt signature X-Amz-Signature sig credentials privateKey email'
test.for(NAMES.split(' '))('the name %s hides a field, a pair and a parameter', (name) => {
  const key = (value) => ['a', { [name]: value }, [[name, value]], { name, value }, `/b?${name}=${value}&c=1`]
  expect(redactKey(key('plain'))).toEqual(key(R))
})

test.for([
  (secret = JWT) => ['me', secret],
  (secret = MAIL) => ['invites', secret],
  (secret = MAIL) => ['roles', { [secret]: 'admin' }],
  (secret = WORDS) => ['session', secret],
  (secret = 'a1b2c3d4') => ['feed', 'token', secret, 'new'],
  (secret = WORDS) => ['feed', { header: ['authorization', secret] }],
  (secret = WORDS) => [`/next?to=${encode('/reset?token=')}${secret}&page=2`],
  (secret = WORDS) => [`/next?to=${encode(encode('/reset?a=1&token='))}${secret}`],
  (secret = WORDS) => [`/trpc?input=${encode('{"session":"')}${secret}${encode('","page":2}')}`],
  (secret = encode('zoë@example.com')) => [`/users/${secret}/posts`],
  (secret = base64(`{"to":"${MAIL}"}`)) => ['page', secret],
  (secret = base64('ada:open')) => ['feed', `Basic ${secret}`],
  (secret = '4/0AbCdEfGhIjKlMnOpQrStUv') => [`/callback?code=${secret}`],
  (secret = '9f2c41d07be85a36') => [`/reset-password/${secret}/check`],
  (secret = JWT.slice(0, 30)) => ['cut', `${secret}…`],
])('secret %# is hidden, and the prefix that is offered still matches', (key) => {
  expect(redactKey(key())).toEqual(key(R))
  expect(redactKey(key(R))).toEqual(key(R))
  const offered = new Function(`return ${prefixSource(key())}`)()
  expect([offered, entryMatches({ queryKey: offered }, key())]).toEqual([key(R), true])
})

test.for([
  [['session']],
  [['auth', 'user']],
  [['admin', 'auth', 'providers']],
  [[['auth', 'getCurrentUserWithTeams'], { type: 'query' }]],
  [['posts', { author: 'ada', authorId: 1, sessionCount: 2, design: 'a', secretary: 'b', auth: true }]],
  [['users', { fields: ['email', 'name'] }]],
  [['/places?code=US&key=name']],
])('the key %j is shown whole', ([key]) => expect(redactKey(key)).toEqual(key))

test.for([
  '@tanstack/react-query@5.0.0',
  'node_modules/.pnpm/@tanstack+query-core@5.0.0-beta.next_react@19.1.0/node_modules',
  'src/routes/+page@app.svelte app/@modal/page.tsx logo@2x.png react@latest /@ada/posts',
  '/auth/2fa-recovery-codes',
  '<Page session={session} token={token} />',
  'fetch(`/me?token=${token}`, { auth: credentialsFromStore })',
  'list.filter(session=>session.id===id, surveyJsonResults.data)',
  "queryKey: ['auth', 'user'], Basic information",
])('the text %s is shown whole', (text) => expect(redactText(text)).toBe(text))

test.for([
  (secret = MAIL) => `No user '${secret}'.`,
  (secret = WORDS) => `Refused, x-api-key: ${secret}`,
  (secret = 'theme=dark; id=7') => `Cookie: ${secret}`,
  (secret = 'plain') => `"{\\"jwt\\":\\"${secret}\\"}"`,
  (secret = WORDS) => `[["authorization","${secret}"]] data is undefined`,
  (secret = 'ada\\u0040example.com') => `{"to":"${secret}"}`,
])('message %# is redacted', (text) => expect(redactText(text())).toBe(text(R)))

test("an error does not repeat a key's secret, however it spells it", () => {
  const key = ['a', [['auth', 'open sesame']], '/b?sig=sealed']
  expect(redactError('open sesame, open%20sesame, open+sesame, sealed', key)).toBe([R, R, R, R].join(', '))
})

test('the difference of two keys hides what the keys do', () => {
  const key = (value) => ['a', { headers: [['authorization', value]], session: { user: value } }]
  const changes = describeDifference(key('one'), key('two'))
  expect(changes.flatMap(({ prefetched, read }) => [prefetched, read])).toEqual([
    ...Array(2).fill(`['authorization', '${R}']`),
    `'${R}'`,
    `'${R}'`,
  ])
  expect(formatPath([1, MAIL])).toBe(`[1]['${R}']`)
})

test('an address is hidden in any company', () => {
  const around = fc.string({ unit: fc.constantFrom(...' /?&="\'%:,ab') })
  fc.assert(
    fc.property(around, around, fc.nat(2), (before, after, times) => {
      const text = Array.from({ length: times }).reduce(encode, `${before} ${MAIL} ${after}`)
      expect(redactText(text)).not.toMatch(/ada|example/)
    }),
    { seed: 1 },
  )
})

// A quadratic pattern would take minutes for one of these.
test.for(['a', 'a.', 'a@', "a'", '-eyJ', 'token', 'token=', 'token:"', 'key=', 'auth: a', '%25', '["auth","', '://a:'])(
  'a long run of %s is read to its end',
  (unit) => expect(redactText(`${unit.repeat(200_000 / unit.length)}\n" ${MAIL}`)).not.toContain(MAIL),
)
