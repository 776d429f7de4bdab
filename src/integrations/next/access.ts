// Who may use the plugin's routes and socket. Next.js guards only its own.
import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'

const parse = (url: string): URL | undefined => (URL.canParse(url) ? new URL(url) : undefined)
const isLocalName = (name: string): boolean => name === 'localhost' || name.endsWith('.localhost')
const isAddress = (name: string): boolean => isIP(name.replace(/^\[|\]$/g, '')) !== 0

/** As in `allowedDevOrigins`: `*` stands for one label, and `**` for one or more. */
function matches(name: string, pattern: string): boolean {
  const labels = pattern
    .toLowerCase()
    .split('.')
    .map((label) => (label === '**' ? '.+' : label === '*' ? '[^.]+' : label.replace(/[^\w-]/g, '\\$&')))
  return /[^*.]/.test(pattern) && new RegExp(`^${labels.join('\\.')}$`).test(name)
}

/** Why the request is refused, if it is. `allowed` lists the host names that the user has vouched for. */
export function findRefusal({ headers }: IncomingMessage, allowed: readonly string[]): string | undefined {
  const isListed = (name: string): boolean => allowed.some((pattern) => matches(name, pattern))
  // Whoever owns a name can point it at this machine, and so make their page the dev server's own origin.
  const host = parse(`http://${headers.host}`)?.hostname ?? ''
  if (!isLocalName(host) && !isAddress(host) && !isListed(host))
    return `The host "${host}" is not allowed. To allow it, add it to \`allowedDevOrigins\` in next.config.`
  if (headers.origin === undefined) return undefined

  const origin = parse(headers.origin)
  const isOrigin = (own: unknown): boolean => parse(`${origin?.protocol}//${own}`)?.host === origin?.host
  // A proxy may change the host. On this machine, though, another port is another app.
  const isOwn =
    origin &&
    (isLocalName(origin.hostname) || isAddress(origin.hostname)
      ? [headers.host, headers['x-forwarded-host']].some(isOrigin)
      : isListed(origin.hostname))
  return isOwn ? undefined : `A page at "${headers.origin}" is not allowed, since this dev server did not serve it.`
}
