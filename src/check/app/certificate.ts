// Dev servers use HTTPS with certificates that nobody signed.
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { isIP } from 'node:net'
import { connect, type TLSSocket } from 'node:tls'
import { lookup } from './lookup.ts'
import { CheckError, firstLine } from '../check-error.ts'

const LOOPBACK = /^((::ffff:)?127\.|::1$)/

export interface Certificate {
  /** The digest of its public key, by which the browser is told to accept this one and no other. */
  pin: string
  /** Nothing vouches for it, but it comes from this machine. */
  isUnverified: boolean
}

export function noServer({ origin }: URL, error: unknown): CheckError {
  return new CheckError(
    `No server answers at ${origin}: ${firstLine(error instanceof AggregateError ? error.errors[0] : error)}`,
    'Start the dev server, or leave out --url to have it started.',
  )
}

function certificateOn(socket: TLSSocket, { origin }: URL): Certificate {
  if (!socket.authorized && !LOOPBACK.test(socket.remoteAddress ?? '')) {
    throw new CheckError(
      `The certificate of ${origin} is not trusted (${String(socket.authorizationError)}).`,
      'Name its authority in NODE_EXTRA_CA_CERTS, or run the check on that machine, at localhost.',
    )
  }
  const key = socket.getPeerX509Certificate()!.publicKey.export({ type: 'spki', format: 'der' })
  return { pin: createHash('sha256').update(key).digest('base64'), isUnverified: !socket.authorized }
}

/** Looks at the server's certificate, and sends nothing. Gives nothing for plain HTTP. */
export async function readCertificate(base: URL, timeoutMs: number): Promise<Certificate | undefined> {
  if (base.protocol !== 'https:') return undefined
  const host = base.hostname.replace(/^\[|\]$/g, '')
  const servername = isIP(host) ? undefined : host
  const socket = connect({ host, servername, lookup, port: Number(base.port || 443), rejectUnauthorized: false })
  try {
    await once(socket, 'secureConnect', { signal: AbortSignal.timeout(timeoutMs) }).catch(
      (error: NodeJS.ErrnoException) => {
        if (!/SSL|EPROTO/.test(error.code ?? '')) throw noServer(base, error)
        throw new CheckError(`The server at ${base.origin} does not speak HTTPS.`, 'Give --url with http://.')
      },
    )
    return certificateOn(socket, base)
  } finally {
    socket.destroy()
  }
}
