import { createDebugger } from '../../core/debug.ts'
import type { Session } from '../session.ts'
import type { Visitor } from '../targets.ts'
import { isElsewhere } from './reply.ts'

const debug = createDebugger('check')

/** Has the server render a page for a visitor, with no browser. It follows only a redirect to the page's tidier URL. */
export async function requestPage(url: URL, visitor: Visitor, session: Session, mayFollow = true): Promise<void> {
  const { options, certificate } = session
  const settings = {
    headers: { accept: 'text/html' },
    maxRedirects: 0,
    timeout: options.timeoutMs,
    ignoreHTTPSErrors: certificate?.isUnverified,
  }
  const response = await visitor.context.request
    .get(url.href, settings)
    .catch((error: unknown) => void debug.caught(`request ${url.pathname}`, error))
  await response?.dispose()
  const location = response?.headers().location
  const next = location && URL.canParse(location, url.href) ? new URL(location, url) : undefined
  if (next && mayFollow && !isElsewhere(next, url)) await requestPage(next, visitor, session, false)
}
