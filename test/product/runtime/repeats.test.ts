import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { FIXTURE_APP, useDevServer } from '../../support/dev-server.ts'
import { markedFindings, summarize } from '../../support/markers.ts'

const echo = (request, response) => void request.pipe(response)
const app = useDevServer({
  config: { plugins: [{ name: 'echo', configureServer: ({ middlewares }) => void middlewares.use('/echo', echo) }] },
})
const browser = useBrowser()

function load(name) {
  process.env.ECHO_ORIGIN = app.origin
  return browser.load(`${app.origin}/repeats/${name}`)
}

test.for(['onTheServer?', 'inTheBrowser?via=fetch&', 'inTheBrowser?via=late&', 'inTheBrowser?via=xhr&'])(
  '%s tells a request by its body, and leaves that whole',
  async (name) => {
    for (const [second, rules] of [
      ['a', ['duplicate-fetch']],
      ['b', []],
    ]) {
      const { page, auditWhenIdle, errors } = await load(`${name}second=${second}`)
      await page.getByText(`a${second}`, { exact: true }).waitFor()
      expect([(await auditWhenIdle()).findings.map(({ rule }) => rule), errors]).toEqual([rules, []])
    }
  },
)

test('a batch belongs to no query', async () => {
  expect((await (await load('inTheBrowser?via=batch')).auditWhenIdle()).findings).toEqual([])
})

test.for(['clock', 'suspendedClock'])('%s is one finding, on a page that settles', async (name) => {
  const { audit } = await load(name)
  expect(summarize(audit.findings)).toEqual(markedFindings(FIXTURE_APP, 'src/scenarios/repeats.tsx', name))
})

test('a key that moves on after its data was shown is silent', async () => {
  const { page, auditWhenIdle } = await load('cursor')
  await page.getByText('up to 8').waitFor()
  expect((await auditWhenIdle()).findings).toEqual([])
})
