import type { IncomingMessage } from 'node:http'
import { isIPv4 } from 'node:net'
import { networkInterfaces } from 'node:os'

/** Where a request comes from: this machine, or else the addresses that it has passed through. */
export type Machine = string

export const THIS_MACHINE: Machine = 'local'

const FORWARDING_HEADERS = ['x-forwarded-for', 'x-real-ip', 'cf-connecting-ip']

const normalizeAddress = (text: string): string => text.trim().replace(/^::ffff:|[[\]]/g, '')

function isOwnAddress(address: string): boolean {
  if (address === '::1' || (isIPv4(address) && address.startsWith('127.'))) return true
  return Object.values(networkInterfaces()).some((list) => list?.some((own) => own.address === address))
}

/** A tunnel or a proxy connects from this machine too, so the page's address and the forwarded ones count as well. */
export function identifyMachine({ socket, headers }: IncomingMessage): Machine {
  const page = headers.origin ?? `http://${headers.host ?? headers[':authority']}`
  const host = URL.canParse(page) ? new URL(page).hostname : ''
  const hops = FORWARDING_HEADERS.flatMap((name) => headers[name]?.toString().split(',') ?? [])
  const others = [socket.remoteAddress ?? '', ...hops].map(normalizeAddress).filter((address) => !isOwnAddress(address))
  const isOwnHost = host === 'localhost' || host.endsWith('.localhost') || isOwnAddress(normalizeAddress(host))
  if (isOwnHost && others.length === 0 && headers.forwarded === undefined) return THIS_MACHINE
  // The port differs for each connection.
  const forwarded = [...(headers.forwarded ?? '').matchAll(/\bfor="?(\[[^\]]{0,50}\]|[^;,":]*)/gi)].map(
    ([, who]) => who,
  )
  // A header can be made up, but the connection's own address is always among these.
  return JSON.stringify([...new Set([...others, ...forwarded])])
}

/** A URL or a key may be personal, so another machine is told only of its own loads. */
export function mayRead(reader: Machine, owner: Machine): boolean {
  return reader === THIS_MACHINE || reader === owner
}
