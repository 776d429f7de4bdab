import { expect, test } from 'vitest'
import { CHECK_PATH } from '../../../src/dev-server/check-protocol.ts'
import { REPORT_PATH } from '../../../src/core/protocol/page.ts'
import { useDevServer } from '../../support/dev-server.ts'
import { connect, QUIET } from '../../support/socket.ts'

const app = useDevServer()

// Only the headers name these, as a proxy's would. Every connection is to the test's own server.
const [LOCAL, ADA, BOB] = [{}, { 'x-forwarded-for': '203.0.113.7' }, { forwarded: 'for="[2001:db8::7]:4711"' }]

async function load(headers, path) {
  const socket = await connect(app, headers)
  const response = await fetch(app.origin + path, { headers })
  const { load: id } = await socket.report(response, await response.text(), ['needed'])
  const navigation = { from: path, sequence: 1, revisit: false, underWay: false }
  await socket.ask({ load: `${id}-1`, url: `${path}&next`, offset: 0, events: [], status: QUIET, navigation })
  return { id, socket }
}

async function ask(headers, path, question?) {
  const method = question ? 'POST' : 'GET'
  return (await fetch(app.origin + path, { method, headers, body: JSON.stringify(question) })).json()
}

async function listIds(headers) {
  const { audits, navigations } = await ask(headers, REPORT_PATH)
  return [...audits, ...navigations].map(({ id }) => id)
}

test('another machine is told only of its own loads, and this one of the latest of all', async () => {
  const local = await load(LOCAL, '/odd/numbered?n=1')
  const ada = await load(ADA, '/odd/numbered?n=2')
  const bob = await load(BOB, '/odd/numbered?n=2')
  expect(await listIds(ADA)).toEqual([ada.id, `${ada.id}-1`])
  expect(await listIds({ forwarded: 'for="[2001:db8::7]:4712"' })).toEqual([bob.id, `${bob.id}-1`])
  expect(await listIds({ 'x-forwarded-for': '203.0.113.7, 203.0.113.8' })).toEqual([])
  expect(await listIds(LOCAL)).toEqual([local.id, bob.id, `${local.id}-1`, `${bob.id}-1`])

  for (const { id } of [local, ada, bob]) {
    const audit = await ask(ADA, `${CHECK_PATH}audit`, { load: id })
    const loads = await ask(ADA, `${CHECK_PATH}loads`, { requests: [id], allowed: [] })
    expect([audit?.audit.id, loads.length]).toEqual(id === ada.id ? [id, 2] : [undefined, 0])
  }

  // A socket's answers keep their order, so the first message has been dropped when the second is answered.
  const message = { url: '/mine', offset: 0, events: [], status: QUIET }
  const answers = []
  void ada.socket.ask({ ...message, load: local.id }).then((view) => answers.push(view))
  const view = await ada.socket.ask({ ...message, load: 'mine', request: local.id })
  expect([answers, JSON.stringify(view)]).toEqual([[], expect.not.stringContaining('spare')])
})

test("a URL's credentials and addresses reach neither the overlay, the terminal nor the report", async () => {
  const path = `/odd/numbered?n=ada%40example.com&to=${encodeURIComponent('/reset?session=quiet-harbour')}`
  const response = await fetch(app.origin + path)
  const view = await (await connect(app)).report(response, await response.text(), ['needed', 'ada@example.com'])
  for (const output of [JSON.stringify(view), JSON.stringify(await ask(LOCAL, REPORT_PATH)), app.log]) {
    expect(output).toContain('/odd/numbered?n=[redacted]')
    expect(output).not.toMatch(/example\.com|quiet-harbour/)
  }
})
