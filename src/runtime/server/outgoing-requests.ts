import type { SentRequest } from '../../core/events.ts'
import { digestText } from '../../core/keys/snapshot.ts'
import { describeRequest } from '../probe/sent-requests.ts'

interface UndiciRequest {
  method: string
  origin: string
  path: string
  /** Names and values in turn, or in early versions their lines. */
  headers: string[] | string
  body: unknown
}

interface HttpRequest {
  method: string
  protocol: string
  path: string
  getHeaders(): Record<string, unknown>
}

async function* digestChunks(chunks: AsyncIterable<Uint8Array>, sent: SentRequest): AsyncIterable<Uint8Array> {
  const decoder = new TextDecoder()
  let text = ''
  for await (const chunk of chunks) {
    text += typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true })
    yield chunk
  }
  sent.body = digestText(text)
}

function describeUndiciRequest(request: UndiciRequest): SentRequest {
  const { method, origin, path, headers, body } = request
  const parts = Array.isArray(headers) ? headers : headers.split(/: (.*)\r\n/).slice(0, -1)
  const pairs = parts.flatMap((name, index): [string, string][] => (index % 2 ? [] : [[name, `${parts[index + 1]}`]]))
  const sent = describeRequest(method, origin + path, pairs)
  if (!body) sent.body = digestText('')
  // `fetch` hands its body over as a generator, which can be read only as it goes out.
  else if (Object(body)[Symbol.toStringTag] === 'AsyncGenerator')
    request.body = digestChunks(body as AsyncIterable<Uint8Array>, sent)
  return sent
}

function describeHttpRequest(request: HttpRequest): SentRequest {
  const headers = Object.entries(request.getHeaders()).map(([name, value]): [string, string] => [name, `${value}`])
  return describeRequest(request.method, `${request.protocol}//${request.getHeaders().host}${request.path}`, headers)
}

/**
 * Calls `listener` in the context of whoever makes a request with `fetch`, `node:http` or `node:https`. One that a
 * framework answers from memory is none. A runtime without Node's channels never calls it.
 */
export function onOutgoingRequest(listener: (describe: () => SentRequest) => void): void {
  const channels = globalThis.process?.getBuiltinModule?.('node:diagnostics_channel')
  const subscribe = <Request>(name: string, describe: (request: Request) => SentRequest): void =>
    channels?.subscribe(name, (message) => listener(() => describe((message as { request: Request }).request)))
  subscribe('undici:request:create', describeUndiciRequest)
  subscribe('http.client.request.start', describeHttpRequest)
}
