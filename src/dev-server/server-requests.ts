import { randomUUID } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { LRUCache } from 'lru-cache'
import onHeaders from 'on-headers'
import type { ProbeEvent } from '../audit/events.ts'
import { TIMING_NAME } from '../page/protocol.ts'
import { Recorder } from '../probe/recorder.ts'
import { sealSites } from './raw-stack.ts'
import { requestScope } from './request-scope.ts'

export const MOST_REQUESTS = 400
export const MOST_KEPT_EVENTS = 1_000_000
// A prefetch that nobody awaited may start a little after its response has ended.
const LINGER_MS = 100

export interface ServerRequest {
  id: string
  url: string
  /** Everything recorded so far. */
  events(): ProbeEvent[]
  recorder: Pick<Recorder, 'overflowed' | 'problem'>
}

export interface RequestOptions {
  maxPrefetchBytes: number
  safely(work: () => void): void
  onClose(request: ServerRequest, failed: boolean): void
}

/** Browsers say what a request is for. A router's data requests, like scripts and images, are not page loads. */
function mayBePage({ headers }: IncomingMessage): boolean {
  return (headers.accept?.includes('text/html') ?? false) || (!headers['sec-fetch-dest'] && !headers.referer)
}

function isPage(response: ServerResponse): boolean {
  return String(response.getHeader('content-type') ?? 'html').includes('html') && !response.hasHeader('location')
}

/** Records what the query library does for each page request, and keeps it for the browser to claim. */
export class ServerRequests {
  readonly #options: RequestOptions
  readonly #kept = new LRUCache<string, ServerRequest>({ max: MOST_REQUESTS, maxSize: MOST_KEPT_EVENTS })

  constructor(options: RequestOptions) {
    this.#options = options
  }

  get(id: string | undefined): ServerRequest | undefined {
    return id === undefined ? undefined : this.#kept.get(id)
  }

  follow(incoming: IncomingMessage & { originalUrl?: string }, response: ServerResponse, next: () => void): void {
    let recorder: Recorder | undefined
    if (mayBePage(incoming))
      this.#options.safely(() => (recorder = this.#open(incoming.originalUrl ?? incoming.url!, response)))
    if (!recorder) return next()
    const scope = requestScope()
    response.once('close', () => setTimeout(scope.leave, LINGER_MS).unref())
    scope.enter(recorder, next)
  }

  #open(url: string, response: ServerResponse): Recorder {
    const { request, recorder, close } = startRecording(url, this.#options)
    onHeaders(response, () =>
      this.#options.safely(() => {
        if (!isPage(response)) return
        const own = [response.getHeader('server-timing') ?? []].flat().map(String)
        response.setHeader('server-timing', [...own, `${TIMING_NAME};desc="${request.id}"`])
        this.#kept.set(request.id, request, { size: 1 })
      }),
    )
    // Stacks are read and data is measured only after the response has gone.
    response.once('close', () =>
      setImmediate(this.#options.safely, () => {
        close()
        const size = request.events().length + 1
        if (this.#kept.delete(request.id)) this.#kept.set(request.id, request, { size })
        this.#options.onClose(request, response.statusCode >= 500 || !response.writableFinished)
      }),
    )
    return recorder
  }
}

// Apart from `#open`, so that what is kept does not hold on to the response through a closure.
function startRecording(
  url: string,
  { maxPrefetchBytes, safely }: RequestOptions,
): { request: ServerRequest; recorder: Recorder; close(): void } {
  const start = performance.now()
  const recorded: ProbeEvent[] = []
  let closed = false
  const recorder = new Recorder({
    side: 'server',
    maxPrefetchBytes,
    now: () => performance.now() - start,
    onActivity: () => closed && setImmediate(safely, events),
  })
  function events(): ProbeEvent[] {
    const fresh = recorder.drain()
    sealSites(fresh)
    for (const event of fresh) recorded.push(event)
    return recorded
  }
  return {
    recorder,
    request: { id: randomUUID(), url, events, recorder },
    close: () => (closed = true),
  }
}
