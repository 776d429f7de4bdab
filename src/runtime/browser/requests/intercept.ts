// Sees the page's requests go out and their answers come in, and leaves both as they are.
import type { SentRequest } from '../../../core/events.ts'
import { digestText } from '../../../core/keys/snapshot.ts'
import { markTask } from '../../probe/same-task.ts'
import { describeRequest } from '../../probe/sent-requests.ts'

export interface Listener {
  isListening(): boolean
  onRequest(request: SentRequest): void
  /** The app is about to get the answer, and is at work on it while `isCurrent` holds. */
  onAnswer(request: SentRequest, isCurrent: () => boolean): void
}

interface Opened {
  method: string
  url: string
  headers: [string, string][]
}

/** A proxy keeps the function's name and properties. A fault in `after` is never the app's. */
function afterCall<Owner extends object, Args extends unknown[], Result>(
  owner: Owner,
  name: string,
  after: (self: Owner, args: Args, result: Result) => Result | void,
): void {
  const original = Reflect.get(owner, name) as (...args: Args) => Result
  function apply(target: typeof original, self: Owner, args: Args): Result {
    const result = Reflect.apply(target, self, args)
    try {
      return after(self, args, result) ?? result
    } catch {
      return result
    }
  }
  Reflect.set(owner, name, new Proxy(original, { apply }))
}

function describe({ method, url, headers }: Opened, body: unknown, sendsCookies: boolean): SentRequest {
  const { origin, pathname, search } = new URL(url, document.baseURI)
  const request = describeRequest(method, (origin === location.origin ? '' : origin) + pathname + search, headers)
  const isText = body === undefined || body === null || typeof body === 'string' || body instanceof URLSearchParams
  request.body ??= isText ? digestText(String(body ?? '')) : undefined
  request.hasCredentials ||= sendsCookies || undefined
  return request
}

function interceptFetch({ isListening, onRequest, onAnswer }: Listener): void {
  const requests = new WeakMap<Response, SentRequest>()
  afterCall(window, 'fetch', (_, [input, init = {}]: Parameters<typeof fetch>, answer: Promise<Response>) => {
    if (!isListening() || init.keepalive) return answer
    const given = input instanceof Request ? input : undefined
    const method = init.method ?? given?.method ?? 'GET'
    const headers = [...new Headers(init.headers ?? given?.headers)]
    const sendsCookies = (init.credentials ?? given?.credentials) === 'include'
    // The body of a `Request` is a stream, which is not ours to read.
    const request = describe({ method, url: given?.url ?? String(input), headers }, init.body ?? given, sendsCookies)
    onRequest(request)
    return answer.then((response) => (requests.set(response, request), response))
  })
  for (const name of ['json', 'text']) {
    afterCall(Response.prototype, name, (response, _, body: Promise<unknown>) => {
      const request = requests.get(response)
      return request && body.then((value) => (onAnswer(request, markTask()), value))
    })
  }
}

function interceptXhr({ isListening, onRequest, onAnswer }: Listener): void {
  const opened = new WeakMap<XMLHttpRequest, Opened>()
  const { prototype } = XMLHttpRequest
  afterCall(
    prototype,
    'open',
    (xhr, [method, url]) => void opened.set(xhr, { method: `${method}`, url: `${url}`, headers: [] }),
  )
  afterCall(
    prototype,
    'setRequestHeader',
    (xhr, [name, value]) => void opened.get(xhr)?.headers.push([`${name}`, `${value}`]),
  )
  afterCall(prototype, 'send', (xhr, [body]) => {
    if (!isListening()) return
    const request = describe(opened.get(xhr)!, body, xhr.withCredentials)
    let isOver = false
    onRequest(request)
    xhr.addEventListener('readystatechange', () => xhr.readyState === xhr.DONE && onAnswer(request, () => !isOver))
    xhr.addEventListener('loadend', () => (isOver = true))
  })
}

export function interceptRequests(listener: Listener): void {
  interceptFetch(listener)
  interceptXhr(listener)
}
