// Starts the page's half over a socket of the plugin's own.
import { startPage } from '../../runtime/browser/index.ts'
import { CHANNEL, type PageChannel, type PageConfig } from '../../core/protocol/page.ts'
import type { Envelope } from './protocol.ts'

function openChannel(path: string): PageChannel {
  const socket = new WebSocket(location.origin.replace(/^http/, 'ws') + path)
  const listeners: [name: string, listener: (data: never) => void][] = []
  const unsent: string[] = []

  function emit({ event, data }: Envelope): void {
    for (const [name, listener] of listeners) if (name === event) listener(data as never)
  }
  socket.addEventListener('open', () => unsent.splice(0).forEach((text) => socket.send(text)))
  socket.addEventListener('message', ({ data }) => emit(JSON.parse(data)))
  socket.addEventListener('close', () => emit({ event: CHANNEL.closed, data: {} }))

  return {
    on: (name, listener) => void listeners.push([name, listener]),
    send(event, data) {
      const text = JSON.stringify({ event, data } satisfies Envelope)
      if (socket.readyState === socket.OPEN) socket.send(text)
      else if (socket.readyState === socket.CONNECTING) unsent.push(text)
    },
  }
}

export function start(socketPath: string, config: PageConfig): void {
  startPage(() => openChannel(socketPath), config)
}
