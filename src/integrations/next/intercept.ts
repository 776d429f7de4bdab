import { subscribe } from 'node:diagnostics_channel'
import type { IncomingMessage, Server } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Middleware } from '../../dev-server/host.ts'

export interface Interceptor {
  request: Middleware
  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer, next: () => void): void
}

/** Puts the interceptor ahead of all listeners. Under a custom server, Next.js adds its own only with a request. */
function putFirst(server: Server, interceptor: Interceptor): void {
  const emit = server.emit.bind(server) as (event: string, ...args: unknown[]) => boolean
  server.emit = (event: string, ...args: unknown[]) => {
    if (event !== 'request' && event !== 'upgrade') return emit(event, ...args)
    Reflect.apply(interceptor[event], interceptor, [...args, () => emit(event, ...args)])
    return true
  }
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
    putFirst(server, interceptor)
  })
}
