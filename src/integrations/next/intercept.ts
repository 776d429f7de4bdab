import { subscribe } from 'node:diagnostics_channel'
import type { IncomingMessage, Server } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Middleware } from '../../dev-server/host.ts'

export interface Interceptor {
  request: Middleware
  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer, next: () => void): void
}

/** Puts `first` ahead of the listeners that the server has now. */
function putFirst(server: Server, event: string, first: (...args: never[]) => void): void {
  const listeners = server.listeners(event)
  server.removeAllListeners(event)
  server.on(event, (...args: unknown[]) =>
    first(...([...args, () => listeners.forEach((listener) => listener.apply(server, args))] as never[])),
  )
}

/** The app may open other servers in this process. `next dev` notes the port of its own, which a custom server does not. */
function isNextServer(server: Server): boolean {
  const origin = process.env['__NEXT_PRIVATE_ORIGIN']
  return origin === undefined || String(Object(server.address()).port) === process.env.PORT
}

/** Next.js hands its HTTP server to nobody, but Node names it as each request starts, before any listener runs. */
export function interceptServer(create: () => Interceptor): void {
  const seen = new WeakSet<Server>()
  let interceptor: Interceptor | undefined
  subscribe('http.server.request.start', (message) => {
    const { server } = message as { server: Server }
    if (seen.has(server)) return
    seen.add(server)
    if (!isNextServer(server)) return
    interceptor ??= create()
    putFirst(server, 'request', interceptor.request)
    putFirst(server, 'upgrade', interceptor.upgrade)
  })
}
