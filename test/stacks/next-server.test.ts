// What the plugin adds to Next.js's server: its routes and its socket, who may use them, and what they write.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { CHECK_PATH } from '../../src/dev-server/check-protocol.ts'
import { EDITOR_PATH, SOCKET_PATH } from '../../src/integrations/next/protocol.ts'
import { ACTION_CHANNEL } from '../../src/core/protocol/actions.ts'
import { CHANNEL, REPORT_PATH } from '../../src/core/protocol/page.ts'
import { openOverlay } from '../support/overlay.ts'
import { QUIET } from '../support/socket.ts'
import { read as readEvent, fetch as fetchEvent } from '../support/events.ts'
import { useStack } from './driver.ts'

const stack = useStack('next', ['next', 'dev', '--hostname', 'localhost'])
const read = (file) => readFileSync(join(stack.directory, file), 'utf8')
const port = () => new URL(stack.origin).port

// Only the headers name other hosts. Every connection is to the test's own server.
async function ask(path, headers = {}, body?) {
  const method = body ? 'POST' : 'GET'
  const [response] = await once(request(stack.origin + path, { method, headers }).end(body), 'response')
  return { status: response.statusCode, headers: response.headers, text: (await response.toArray()).join('') }
}

async function connect(headers = {}) {
  const socket = new WebSocket(stack.origin.replace('http', 'ws') + SOCKET_PATH, { headers })
  await once(socket, 'open')
  onTestFinished(() => socket.close())
  const exchange = (event, data, answer) =>
    new Promise((resolve) => {
      socket.on('message', (text) => JSON.parse(text).event === answer && resolve(JSON.parse(text).data))
      socket.send(JSON.stringify({ event, data }))
    })
  return { socket, exchange }
}

async function load(route) {
  await stack.warmUp(route)
  return stack.browser.load(stack.origin + route)
}

test("a host or an origin that is not the server's gets neither the routes nor the socket", async () => {
  await load('/bare/1')
  const strangers = [
    { host: `rebound.test:${port()}` },
    { host: `rebound.test:${port()}`, origin: `http://rebound.test:${port()}` },
    { host: 'a.b.team.test' },
    { origin: 'https://elsewhere.test' },
    { origin: 'http://localhost:1' },
    { origin: 'null' },
  ]
  for (const headers of strangers) {
    for (const path of [REPORT_PATH, `${CHECK_PATH}project`, EDITOR_PATH])
      expect(await ask(path, headers), JSON.stringify(headers)).toMatchObject({ status: 403 })
    await expect(connect(headers)).rejects.toThrow('403')
  }
  for (const headers of [{}, { origin: stack.origin }, { host: 'anna.team.test', origin: 'https://anna.team.test' }]) {
    const answer = await ask(REPORT_PATH, headers)
    expect([answer.status, answer.headers['access-control-allow-origin']]).toEqual([200, undefined])
  }
})

test('a page on another machine is checked, and may neither write nor read the audits of others', async () => {
  const { view } = await load('/bare/1')
  const before = read('app/bare/[id]/page.jsx')
  for (const headers of [
    { host: 'anna.team.test', origin: 'https://anna.team.test' },
    { 'x-forwarded-for': '203.0.113.7' },
  ]) {
    const { exchange } = await connect(headers)
    const outcome = await exchange(
      ACTION_CHANNEL.request,
      { action: 'apply', id: view.groups[0].id },
      ACTION_CHANNEL.outcome,
    )
    expect(outcome.text).toContain("opened on the dev server's machine")
    const question = JSON.stringify({ load: view.load, edits: true })
    expect((await ask(`${CHECK_PATH}audit`, headers, question)).text).toBe('null')
    const url = `/from-${Object.keys(headers)[0]}`
    await exchange(CHANNEL.load, { load: url, url, offset: 0, events: [], status: QUIET }, CHANNEL.view)
    expect(JSON.parse((await ask(REPORT_PATH, headers)).text).audits.map(({ name }) => name)).toEqual([url])
  }
  expect(read('app/bare/[id]/page.jsx')).toBe(before)
})

test('bad messages harm nothing, and a stack can name no file that was not compiled', async () => {
  const { socket, exchange } = await connect()
  for (const text of ['{', 'null', '{"event":1}', JSON.stringify({ event: CHANNEL.load, data: null })])
    socket.send(text)
  const files = [`${stack.origin}/_next/static/..%2F..%2F..%2Fnext.config.js`, join(stack.directory, 'next.config.js')]
  const site = { stack: files.map((file) => `    at Page (${file}:1:1)`).join('\n') }
  const events = [...readEvent(['a'], { site }), ...fetchEvent(['a'], { site })]
  const view = await exchange(
    CHANNEL.load,
    { load: 'made-up', url: '/made-up', offset: 0, events, status: QUIET },
    CHANNEL.view,
  )
  expect(view.groups.map(({ members, excerpt }) => [members[0].place, excerpt])).toEqual([[undefined, undefined]])
})

test('Apply gives a page a client and a boundary, and Undo takes them away', async () => {
  await load('/bare/1')
  const files = ['app/bare/[id]/page.jsx', 'app/bare/[id]/tags.jsx']
  const before = files.map(read)
  const { badge, panel } = await openOverlay(stack.browser, `${stack.origin}/bare/1`, {})
  await badge.click()
  await panel.getByRole('button', { name: 'Apply anyway' }).click()
  await panel.getByText('No findings').waitFor({ timeout: 60_000 })
  expect(await (await fetch(`${stack.origin}/bare/2`)).text()).toContain('<main>tags-2</main>')
  await panel.getByRole('button', { name: 'Undo' }).click()
  await expect.poll(() => files.map(read), { timeout: 30_000 }).toEqual(before)
})

test("--all goes by both routers' pages", async () => {
  expect(await stack.checkAll('/{edge,faulty,helpers,linked,numbered,on-edge,trpc,unloaded}')).toMatchObject({
    '/correct': 'checked',
    '/static': 'checked',
    '/bare/[id]': 'not-checked',
    '/post/[id]': 'not-checked',
  })
})

test('a page of the Pages Router on the Edge runtime does not pass unjudged', async () => {
  const { status, output } = await stack.run(
    'prefetch-guard',
    'check',
    '--url',
    stack.origin,
    '--timeout=90',
    '/on-edge',
  )
  expect([status, output]).toEqual([2, expect.stringContaining('did not see the server render 1 page')])
})

test('--fix edits both routers, for other URLs too', { timeout: 300_000 }, async () => {
  const { output } = await stack.run(
    'prefetch-guard',
    'check',
    '--url',
    stack.origin,
    '--timeout',
    '90',
    '--fix',
    '--as=guest',
    '/searched/1?q=a',
    '/post/1',
  )
  expect(output).not.toMatch(/Restored|Skipped/)
  for (const [route, text] of [
    ['/searched/2?q=b&q=c', 'post-2 found-2-b'],
    ['/post/2', 'post-2 tags-2'],
  ]) {
    expect(await (await fetch(stack.origin + route)).text(), output).toContain(`<main>${text}</main>`)
    expect((await stack.browser.load(stack.origin + route)).audit.findings).toEqual([])
  }
})
