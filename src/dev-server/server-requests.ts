import type { IncomingMessage, ServerResponse } from 'node:http'
import { LRUCache } from 'lru-cache'
import { createDebugger } from '../core/debug.ts'
import { TIMING_NAME } from '../core/protocol/page.ts'
import { MOST_REQUESTS, REQUEST_HEADER } from '../runtime/server/protocol.ts'
import { Recording } from '../runtime/server/recording.ts'
import { requestScope } from '../runtime/server/request-scope.ts'
import { appendOnSend, setRequestHeader, type GetHeader } from './headers.ts'
import type { Renderers } from './host.ts'
import { identifyMachine } from './machine.ts'
import { ServerRequest } from './server-request.ts'

const debug = createDebugger('dev-server')

export { MOST_REQUESTS, type ServerRequest }
export const MOST_KEPT_EVENTS = 1_000_000
// A prefetch that nobody awaited may start a little after its response has ended.
const LINGER_MS = 100

export interface RequestOptions {
  renderers: Renderers
  safely(work: () => void): void
  /** The response has turned out to be a page, and its headers are leaving. */
  onPage(request: ServerRequest, incoming: IncomingMessage, response: ServerResponse): void
  onClose(request: ServerRequest, failed: boolean): void
}

/** Browsers say what a request is for. A router's data requests, like scripts and images, are not page loads. */
function mayBePage({ headers }: IncomingMessage): boolean {
  return (headers.accept?.includes('text/html') ?? false) || (!headers['sec-fetch-dest'] && !headers.referer)
}

function isPage(getHeader: GetHeader): boolean {
  return String(getHeader('content-type') ?? 'html').includes('html') && getHeader('location') === undefined
}

let openScopes = 0

function runInScope({ recorder }: Recording, response: ServerResponse, next: () => void): void {
  const { storage } = requestScope()
  openScopes += 1
  // While it is on, Node 20 and 22 track every promise in the process, the bundler's own included.
  response.once('close', () => setTimeout(() => (openScopes -= 1) === 0 && storage.disable(), LINGER_MS).unref())
  storage.run(recorder, next)
}

/** Has each page request recorded wherever it renders, and keeps the record for the browser to claim. */
export class ServerRequests {
  readonly #options: RequestOptions
  readonly #kept = new LRUCache<string, ServerRequest>({ max: MOST_REQUESTS, maxSize: MOST_KEPT_EVENTS })

  constructor(options: RequestOptions) {
    this.#options = options
  }

  get(id: string | undefined): ServerRequest | undefined {
    return id === undefined ? undefined : this.#kept.get(id)
  }

  /** Runs `work` once the request's events so far are here. For one request, calls keep their order. */
  catchUp(request: ServerRequest | undefined, work: () => void): void {
    const { renderers, safely } = this.#options
    if (request) request.catchUp(renderers.readyWorkers(), () => safely(work))
    else safely(work)
  }

  follow(incoming: IncomingMessage, response: ServerResponse, next: () => void): void {
    let recording: Recording | undefined
    if (mayBePage(incoming)) this.#options.safely(() => (recording = this.#open(incoming, response)))
    if (recording) runInScope(recording, response, next)
    else next()
  }

  #open(incoming: IncomingMessage & { originalUrl?: string }, response: ServerResponse): Recording | undefined {
    const { renderers, safely, onPage, onClose } = this.#options
    const recording = renderers.rendersInProcess ? new Recording(requestScope().probe) : undefined
    const request = new ServerRequest(incoming.originalUrl ?? incoming.url!, recording, identifyMachine(incoming))
    if (renderers.hasWorkers) setRequestHeader(incoming, REQUEST_HEADER, request.id)

    appendOnSend(response, 'server-timing', (getHeader) => {
      if (!isPage(getHeader)) return void debug.skipped(request.url, 'its response is a redirect, or is not HTML')
      if (renderers.ranElsewhere?.(request.url, getHeader)) request.ranElsewhere = true
      this.#kept.set(request.id, request, { size: 1 })
      safely(() => onPage(request, incoming, response))
      return `${TIMING_NAME};desc="${request.id}"`
    })
    // Stacks are read and data is measured only after the response has gone.
    response.once('close', () => {
      if (response.writableFinished) request.status = response.statusCode
      const failed = response.statusCode >= 500 || !response.writableFinished
      setImmediate(() =>
        this.catchUp(request, () => {
          const size = request.seal() + 1
          if (this.#kept.delete(request.id)) this.#kept.set(request.id, request, { size })
          onClose(request, failed)
        }),
      )
    })
    return recording
  }
}
