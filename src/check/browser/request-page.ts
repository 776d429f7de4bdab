import { createDebugger } from '../../core/debug.ts'
import type { Session, Visitor } from '../session.ts'

const debug = createDebugger('check')

const MOST_REDIRECTS = 3

/** Asks for a page as a visitor, with no browser. It follows redirects within the app, and returns nothing on failure. */
export async function requestPage(
  url: URL,
  visitor: Visitor,
  session: Session,
  redirects = MOST_REDIRECTS,
): Promise<{ url: URL; html: string } | undefined> {
  const { options, base, certificate } = session
  const ignoreHTTPSErrors = certificate?.isUnverified && url.origin === base.origin
  const settings = { headers: { accept: 'text/html' }, maxRedirects: 0, timeout: options.timeoutMs, ignoreHTTPSErrors }
  const response = await visitor.context.request
    .get(url.href, settings)
    .catch((error: unknown) => void debug.caught(`request ${url.pathname}`, error))
  if (!response) return undefined
  const { location, 'content-type': type = 'html' } = response.headers()
  const html = response.ok() && type.includes('html') ? await response.text() : undefined
  await response.dispose()
  const next = location && URL.canParse(location, url.href) ? new URL(location, url) : undefined
  if (next?.origin === url.origin && redirects > 0) return requestPage(next, visitor, session, redirects - 1)
  return html === undefined ? undefined : { url, html }
}
