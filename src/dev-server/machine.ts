import type { IncomingMessage } from 'node:http'
import { isIPv4 } from 'node:net'
import { networkInterfaces } from 'node:os'

const FORWARDING_HEADERS = ['x-forwarded-for', 'x-real-ip', 'cf-connecting-ip']

function isOwnAddress(text: string): boolean {
  const address = text.trim().replace(/^::ffff:|[[\]]/g, '')
  if (address === '::1' || (isIPv4(address) && address.startsWith('127.'))) return true
  return Object.values(networkInterfaces()).some((list) => list?.some((own) => own.address === address))
}

/** A tunnel or a proxy connects from this machine too, so the page's address and the forwarded ones count as well. */
export function isFromThisMachine({ socket, headers }: IncomingMessage): boolean {
  const page = headers.origin ?? `http://${headers.host ?? headers[':authority']}`
  const host = URL.canParse(page) ? new URL(page).hostname : ''
  const hops = FORWARDING_HEADERS.flatMap((name) => headers[name]?.toString().split(',') ?? [])
  return (
    headers.forwarded === undefined &&
    [socket.remoteAddress ?? '', ...hops].every(isOwnAddress) &&
    (host === 'localhost' || host.endsWith('.localhost') || isOwnAddress(host))
  )
}
