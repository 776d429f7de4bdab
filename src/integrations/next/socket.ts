import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import * as v from 'valibot'
import { WebSocketServer, type WebSocket } from 'ws'
import { createDebugger } from '../../core/debug.ts'
import type { Page, Pages } from '../../dev-server/host.ts'
import { identifyMachine } from '../../dev-server/machine.ts'
import type { Envelope } from './protocol.ts'

const debug = createDebugger('next')

const Message = v.pipe(v.string(), v.parseJson(), v.object({ event: v.string(), data: v.unknown() }))

function send(socket: WebSocket, message: Envelope): void {
  if (socket.readyState === socket.OPEN) socket.send(JSON.stringify(message))
}

/** The plugin's own socket to the pages, since Next.js's takes no messages from others. */
export class PageSockets implements Pages {
  readonly #server = new WebSocketServer({ noServer: true })
  readonly #listeners: [name: string, listener: (data: unknown, page: Page) => void][] = []

  on(name: string, listener: (data: unknown, page: Page) => void): void {
    this.#listeners.push([name, listener])
  }

  sendToAll(event: string, data: unknown): void {
    for (const socket of this.#server.clients) send(socket, { event, data })
  }

  /** Takes over a request whose host and origin have been checked. */
  accept(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    this.#server.handleUpgrade(request, stream, head, (socket) => {
      const page: Page = { machine: identifyMachine(request), send: (event, data) => send(socket, { event, data }) }
      // A broken frame closes this socket, and must not end the dev server.
      socket.on('error', (error) => debug.caught("read a page's socket", error))
      socket.on('message', (bytes) => {
        const { success, output } = v.safeParse(Message, String(bytes))
        if (!success) return debug.skipped("a page's message", 'it is malformed')
        for (const [name, listener] of this.#listeners) if (name === output.event) listener(output.data, page)
      })
    })
  }
}
