// The HTTP requests of one run of a query function.
import type { SentRequest } from '../../core/events.ts'
import { digestText, queryId } from '../../core/keys/snapshot.ts'

const MOST_REQUESTS_KEPT = 20
const LONGEST_URL = 1000
/** These differ from one request or one side to the next, and choose no answer. */
const INCIDENTAL_HEADER =
  /^(accept|accept-encoding|baggage|connection|content-\w+|cookie|host|sec-.*|user-agent)$|trace|request-id|correlation/

export interface RequestLog {
  sent: SentRequest[]
  /** Those that went out meanwhile, and may or may not be its own. */
  unowned?: SentRequest[]
}

/** How a host tells whose a request is. */
export interface RequestWatch {
  /** Runs the code that starts a query function. */
  run<Result>(log: RequestLog, start: () => Result): Result
  /** The fetch is certain to be under way. */
  open?(log: RequestLog): void
  /** Gives nothing where its requests are not known. */
  close(log: RequestLog): SentRequest[] | undefined
}

export function addRequest(requests: SentRequest[], request: SentRequest): void {
  if (requests.length < MOST_REQUESTS_KEPT) requests.push(request)
}

export function describeRequest(method: string, url: string, headers: Iterable<[string, string]>): SentRequest {
  const all = [...headers].map(([name, value]) => [name.toLowerCase(), value] as const)
  const chosen = all.filter(([name, value]) => !INCIDENTAL_HEADER.test(name) && value !== '*')
  const verb = method.toUpperCase().slice(0, 20)
  return {
    method: verb,
    url: url.length > LONGEST_URL ? `${url.slice(0, LONGEST_URL)}#${queryId(url)}` : url,
    headers: chosen.length > 0 ? digestText(chosen.sort().join()) : undefined,
    body: verb === 'GET' || verb === 'HEAD' ? digestText('') : undefined,
    hasCredentials: all.some(([name]) => name === 'authorization') || undefined,
  }
}
