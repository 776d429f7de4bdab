import type { Page, Response } from 'playwright-core'
import { redactText } from '../../core/keys/redact.ts'
import { readCaching } from '../../core/visitors/caching.ts'
import { REQUEST_ID } from '../../core/protocol/page.ts'
import { trimPath } from '../../core/routes.ts'
import type { Session } from '../session.ts'
import { followStaticPages } from './static-pages.ts'
import { orGiveUp } from './time-limit.ts'
import type { Reply } from '../targets.ts'

const REFUSALS = [401, 403, 404]

export const isElsewhere = (url: URL, asked: URL): boolean =>
  url.origin !== asked.origin || trimPath(url.pathname) !== trimPath(asked.pathname)

function isKeptByBrowser(headers: Record<string, string>): boolean {
  return (
    /max-age="?0*[1-9]|stale-while/i.test(headers['cache-control'] ?? '') ||
    'expires' in headers ||
    'last-modified' in headers
  )
}

/** Follows the answers to a page's own requests. The function returned gives the latest, if there was one. */
export function followReplies(page: Page, session: Session): () => Promise<Reply | undefined> {
  const measured = session.options.fix === 'write'
  const isStatic = followStaticPages(page, session)
  let latest: Response | undefined
  page.on('response', (response) => {
    if (response.request().isNavigationRequest() && response.frame() === page.mainFrame()) latest = response
  })
  return async () => {
    if (!latest) return undefined
    const [body, timing] = [measured ? await orGiveUp(latest.body()) : undefined, latest.request().timing()]
    const target = latest.status() >= 300 && latest.status() < 400 ? latest.headers().location : undefined
    const cookies = 'netlify-vary' in latest.headers() ? await orGiveUp(page.context().cookies(latest.url())) : []
    return {
      status: latest.status(),
      // A redirect to another site may lead nowhere from here.
      url: new URL(target !== undefined && URL.canParse(target, latest.url()) ? target : '', latest.url()),
      request: REQUEST_ID.exec(latest.headers()['server-timing'] ?? '')?.[1],
      caching: isStatic(new URL(latest.url())) ? 'shared' : readCaching(latest.headers(), cookies),
      isKeptByBrowser: isKeptByBrowser(latest.headers()),
      bytes: body?.length ?? 0,
      firstByteMs: Math.max(0, timing.responseStart - timing.requestStart),
    }
  }
}

/** In a few words, how the reply turns a visitor away, if it does. */
export function findRefusal({ status, url }: Reply, asked: URL): string | undefined {
  if (isElsewhere(url, asked))
    return `a redirect to ${redactText(url.origin === asked.origin ? url.pathname : url.origin)}`
  return REFUSALS.includes(status) ? `status ${status}` : undefined
}
