import type { Page, Request } from 'playwright-core'
import { shorten } from '../../core/keys/format.ts'
import { redactText } from '../../core/keys/redact.ts'

const MOST_NAMED = 3
/** An answer that has begun and not ended by now is a stream. */
const STREAM_MS = 2000
/** Others, such as an image, hold up neither the page's code nor its queries. */
const AWAITED = ['script', 'document', 'stylesheet', 'fetch', 'xhr']

/** The requests of a page's present document. */
export class Traffic {
  readonly #page: Page
  readonly #open = new Set<Request>()
  readonly #answered = new WeakSet<Request>()
  readonly #failedModules = new Set<Request>()
  #endedAt = performance.now()
  #answeredAt = 0

  constructor(page: Page) {
    this.#page = page
    const fail = (request: Request): unknown => request.resourceType() === 'script' && this.#failedModules.add(request)
    const end = (request: Request): boolean =>
      this.#open.delete(request) && Boolean((this.#endedAt = performance.now()))
    page.on('request', (request) => {
      if (request.isNavigationRequest() && request.frame() === page.mainFrame()) {
        this.#open.clear()
        this.#failedModules.clear()
      }
      if (AWAITED.includes(request.resourceType()) && request.frame() === page.mainFrame()) this.#open.add(request)
    })
    page.on('response', (response) => {
      this.#answered.add(response.request())
      if (this.#open.has(response.request())) this.#answeredAt = performance.now()
      if (response.status() >= 400) fail(response.request())
      if (response.headers()['content-type']?.includes('event-stream')) end(response.request())
    })
    page.on('requestfinished', end)
    page.on('requestfailed', (request) => end(request) && fail(request))
  }

  /** For how long no request has been open. */
  get idleMs(): number {
    return this.#open.size > 0 ? 0 : performance.now() - this.#endedAt
  }

  /** Whether each open request is a stream, and no other has just ended. */
  get hasOnlyStreams(): boolean {
    if (performance.now() - Math.max(this.#answeredAt, this.#endedAt) < STREAM_MS) return false
    return [...this.#open].every((request) => this.#answered.has(request) && request.resourceType() !== 'document')
  }

  get isLoadingCode(): boolean {
    return [...this.#open].some((request) => ['script', 'document'].includes(request.resourceType()))
  }

  /** A list in words, or nothing if it would be empty. */
  listOpen(): string | undefined {
    return this.#list(this.#open)
  }

  listFailedModules(): string | undefined {
    return this.#list(this.#failedModules)
  }

  #list(requests: Set<Request>): string | undefined {
    const { origin } = new URL(this.#page.url())
    const rank = (request: Request): number => AWAITED.indexOf(request.resourceType())
    const urls = [...requests].sort((a, b) => rank(a) - rank(b)).map((request) => request.url())
    const names = urls
      .slice(0, MOST_NAMED)
      .map((url) => shorten(redactText(url.startsWith(`${origin}/`) ? url.slice(origin.length) : url), 120))
    const rest = urls.length - names.length
    return names.length > 0 ? `${names.join(', ')}${rest > 0 ? ` and ${rest} more` : ''}` : undefined
  }
}
