import type { IncomingMessage, ServerResponse } from 'node:http'
import { redactText } from '../core/keys/redact.ts'
import { MOST_REQUESTS } from '../runtime/server/protocol.ts'
import type { Silence } from './host.ts'
import type { ServerRequest } from './server-request.ts'

/** How long a page may stay silent after the last of the scripts that were being served. */
const TIMEOUT_MS = 4000

interface Waiting {
  request: ServerRequest
  response: ServerResponse
  loadedPlugin: boolean
}

/** Whether a browser is going to show the answer. Scripts, crawlers and prefetches are owed no audit. */
function isShown({ headers, method }: IncomingMessage): boolean {
  if (method === 'HEAD' || headers['sec-purpose'] || headers.purpose) return false
  // Browsers send no `Sec-Fetch` headers over plain HTTP, other than to `localhost`.
  return /^(document|i?frame)$/.test(String(headers['sec-fetch-dest'])) || 'upgrade-insecure-requests' in headers
}

function reasonFor({ request, response, loadedPlugin }: Waiting, { obstacle, socketName }: Silence): string {
  if (obstacle) return obstacle
  if (loadedPlugin)
    return `It sent nothing over ${socketName}. Unless it was closed at once, look in its console for a failed connection.`
  if (response.statusCode >= 400) return `The server answered with status ${response.statusCode}.`
  if (request.hasEvent(({ type }) => type === 'read'))
    return 'It has not hydrated. Unless it is slow to, look in its console.'
  return "Unless it is still starting, it loaded no module of yours that imports TanStack Query. If its queries come through a package, add a line such as `import '@tanstack/react-query'` to a module that both sides load."
}

/** Says why, for each page that a browser has shown and that then sent nothing to audit. */
export class SilentPages {
  readonly #silence: Silence
  readonly #notice: (text: string) => void
  /** By path, so that a reload takes the place of the load that it cut short. */
  readonly #waiting = new Map<string, Waiting>()
  /** A script's request does not name its page, and this is the likeliest. */
  #latest: Waiting | undefined
  #scriptsInFlight = 0
  #timer: NodeJS.Timeout | undefined

  constructor(silence: Silence, notice: (text: string) => void) {
    this.#silence = silence
    this.#notice = notice
  }

  expect(request: ServerRequest, incoming: IncomingMessage, response: ServerResponse): void {
    const { url } = request
    // Tools keep their own pages under `/__`.
    if (!isShown(incoming) || url.startsWith('/__') || this.#waiting.size >= MOST_REQUESTS) return
    this.#latest = { request, response, loadedPlugin: false }
    this.#waiting.set(url.replace(/\?.*/, ''), this.#latest)
    response.once('close', () => this.#wait())
  }

  /** A page that lacks its request's id could be any of them. */
  heardFrom(id: string | undefined): void {
    for (const [path, { request }] of this.#waiting)
      if (id === undefined || id === request.id) this.#waiting.delete(path)
  }

  /** A cold page can take a long time to reach the plugin's code, but only while it is loading scripts. */
  noteRequest({ url, headers }: IncomingMessage, response: ServerResponse): void {
    if (this.#waiting.size === 0 || !headers.referer || (headers['sec-fetch-dest'] ?? 'script') !== 'script') return
    if (this.#latest && this.#silence.isPageScript(url ?? '')) this.#latest.loadedPlugin = true
    this.#scriptsInFlight += 1
    response.once('close', () => {
      this.#scriptsInFlight -= 1
      this.#wait()
    })
  }

  close(): void {
    this.#waiting.clear()
  }

  #wait(): void {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#scriptsInFlight === 0 && this.#announce(), TIMEOUT_MS).unref()
  }

  #announce(): void {
    for (const [path, page] of this.#waiting) {
      if (!page.response.closed) continue
      this.#waiting.delete(path)
      if (page.response.writableFinished)
        this.#notice(`${redactText(path)} was not checked. ${reasonFor(page, this.#silence)}`)
    }
  }
}
