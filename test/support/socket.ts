import { once } from 'node:events'
import { onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { CHANNEL } from '../../src/core/protocol/page.ts'
import { arrive, fetch, read } from './events.ts'

export const QUIET = {
  phase: 'idle',
  ended: false,
  adoptedMarkup: true,
  restored: false,
  overflowed: false,
  requestStart: 0,
  problems: [],
}

/** Speaks to a test's own dev server as its pages do. */
export async function connect(app, headers = {}) {
  const socket = new WebSocket(
    `${app.origin.replace('http', 'ws')}/?token=${app.server.config.webSocketToken}`,
    'vite-hmr',
    { headers },
  )
  const waiting = new Map()
  socket.on('message', (text) => {
    const { event, data } = JSON.parse(text)
    if (event === CHANNEL.view) waiting.get(data.load)?.(data)
  })
  onTestFinished(() => socket.close())
  await once(socket, 'open')

  const send = (data) => socket.send(JSON.stringify({ type: 'custom', event: CHANNEL.load, data }))
  const ask = (message) => new Promise((resolve) => (waiting.set(message.load, resolve), send(message)))

  /** Reports a load that hydrated the state in `html` and then fetched `queryKey`. */
  function report(response, html, queryKey, site?) {
    const request = response.headers.get('server-timing').match(/desc="(.+)"/)[1]
    const { queries } = JSON.parse(html.match(/id="state"[^>]*>(.*)<\/script>/)[1])
    const events = [
      ...queries.flatMap((query) => arrive(query.queryKey, { updatedAt: query.state.dataUpdatedAt })),
      ...read(queryKey, { site }),
      ...fetch(queryKey, { site }),
    ]
    return ask({ load: request, request, url: response.url.slice(app.origin.length), offset: 0, events, status: QUIET })
  }

  return { send, ask, report }
}
