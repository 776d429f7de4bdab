// What a page that timed out was still waiting for.
import type { Page, Request } from 'playwright-core'
import { shorten } from '../../core/keys/format.ts'
import { redactText } from '../../core/keys/redact.ts'

const MOST_NAMED = 3
/** Others, such as an image or an event stream, hold up neither the page's code nor its queries. */
const AWAITED = ['script', 'document', 'stylesheet', 'fetch', 'xhr']

interface Traffic {
  open: Set<Request>
  failedModules: Set<Request>
}

const traffic = new WeakMap<Page, Traffic>()

export function followRequests(page: Page): void {
  const [open, failedModules] = [new Set<Request>(), new Set<Request>()]
  traffic.set(page, { open, failedModules })
  const fail = (request: Request): unknown => request.resourceType() === 'script' && failedModules.add(request)
  page.on('request', (request) => {
    if (request.isNavigationRequest() && request.frame() === page.mainFrame()) {
      open.clear()
      failedModules.clear()
    }
    if (AWAITED.includes(request.resourceType())) open.add(request)
  })
  page.on('response', (response) => response.status() >= 400 && fail(response.request()))
  page.on('requestfinished', (request) => open.delete(request))
  page.on('requestfailed', (request) => open.delete(request) && fail(request))
}

function list(requests: Set<Request>, page: Page): string | undefined {
  const { origin } = new URL(page.url())
  const rank = (request: Request): number => AWAITED.indexOf(request.resourceType())
  const urls = [...requests].sort((a, b) => rank(a) - rank(b)).map((request) => request.url())
  const names = urls
    .slice(0, MOST_NAMED)
    .map((url) => shorten(redactText(url.startsWith(`${origin}/`) ? url.slice(origin.length) : url), 120))
  const rest = urls.length - names.length
  return names.length > 0 ? `${names.join(', ')}${rest > 0 ? ` and ${rest} more` : ''}` : undefined
}

/** Each is a list in words, and is absent when it would be empty. */
export function stuckRequests(page: Page): { hanging?: string; failed?: string } {
  const seen = traffic.get(page)
  return seen ? { hanging: list(seen.open, page), failed: list(seen.failedModules, page) } : {}
}
