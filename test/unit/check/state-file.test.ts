import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { parseArguments } from '../../../src/integrations/cli/arguments.ts'
import { listVisitors } from '../../../src/check/visitors/open-visitors.ts'
import { assertFits, mergeStates } from '../../../src/check/visitors/state-file.ts'
import { scratchCopy } from '../../support/dev-server.ts'

const cookie = { name: 'session', value: 'the-secret', domain: 'app.localhost', path: '/', expires: -1 }
const toStateFile = (...cookies) => JSON.stringify({ cookies, origins: [] })
const storage = (origin) => [{ origin, localStorage: [{ name: 'token', value: 'the-secret' }] }]

function useState(content) {
  const files = scratchCopy()
  onTestFinished(files.remove)
  if (content !== undefined) files.write('ada.json', content)
  const [{ states }] = listVisitors(parseArguments(['check', '--as', `ada=${join(files.root, 'ada.json')}`]).options)
  assertFits('ada.json', states[0].state, new URL('http://app.localhost:3000'))
  return states[0].state
}

test.for([
  [undefined, 'there is no such file'],
  [' \n', 'it is empty'],
  ['{}', 'it holds no cookies and no storage'],
  ['{"cookies": [the-secret', 'it is not valid JSON'],
  [JSON.stringify([cookie]), 'it is a list'],
  ['"the-secret"', 'it is not an object'],
  [toStateFile({ ...cookie, expires: 'the-secret' }), '"cookies.0.expires" is missing or has the wrong type'],
  [toStateFile({ ...cookie, domain: 'localhost' }), 'its cookies are for localhost, and not for app.localhost'],
  [toStateFile({ ...cookie, domain: '.pp.localhost' }), 'and not for app.localhost'],
  [
    toStateFile({ ...cookie, expires: 1000 }, { ...cookie, domain: 'other.localhost' }),
    'its cookies for app.localhost have expired',
  ],
  [JSON.stringify({ origins: storage('http://app.localhost:4000') }), 'its storage is for http://app.localhost:4000'],
  [
    JSON.stringify({
      cookies: [{ ...cookie, name: 'theme' }],
      origins: [
        { origin: 'http://app.localhost:3000' },
        { origin: 'http://app.localhost:4000', localStorage: [{ name: 'token', value: 'the-secret-of-ada' }] },
      ],
    }),
    'its storage is for http://app.localhost:4000, and not for http://app.localhost:3000',
  ],
])('%j is refused in one line that quotes no value', ([content, cause]) => {
  expect(() => useState(content)).toThrow(cause)
  expect(() => useState(content)).toThrow(/^(?!.*the-secret).*$/)
})

test.for([
  ['a byte-order mark', `\uFEFF${toStateFile(cookie)}`],
  ['UTF-16', Buffer.from(`\uFEFF${toStateFile(cookie)}`, 'utf16le')],
  ["a parent domain's cookie", toStateFile({ ...cookie, domain: '.localhost' })],
  ['an address for a domain', toStateFile({ name: 'session', value: 'the-secret', url: 'http://app.localhost:3000' })],
  ['one cookie that has expired', toStateFile(cookie, { ...cookie, name: 'seen', expires: 1000 })],
  [
    "a token in storage, and a provider's cookie",
    JSON.stringify({ cookies: [{ ...cookie, domain: 'id.localhost' }], origins: storage('http://app.localhost:3000') }),
  ],
])('a state with %s is taken', ([, content]) => {
  expect(useState(content).cookies[0].value).toBe('the-secret')
})

test.for([
  [['ada=a.json', 'ada=b.json'], 'names "ada" twice'],
  [['guest=a.json'], 'has no storage state'],
  [['ada'], 'must have the form name=file'],
  [['=a.json'], 'must have the form name=file'],
])('--as %j is refused', ([given, cause]) => {
  expect(() => parseArguments(['check', ...given.flatMap((text) => ['--as', text])])).toThrow(cause)
})

test('--as guest alone is one visitor', () => {
  expect(listVisitors(parseArguments(['check', '--as', 'guest']).options).map(({ name }) => name)).toEqual(['guest'])
})

test("two states keep each origin's storage apart, and both of their entries for one", () => {
  const [one, other] = ['http://app.localhost:3000', 'http://id.localhost']
  const states = [[...storage(one), ...storage(other)], storage(one)].map((origins) => ({ cookies: [], origins }))
  expect(mergeStates(states).origins.map(({ origin, localStorage }) => [origin, localStorage.length])).toEqual([
    [one, 2],
    [other, 1],
  ])
})
