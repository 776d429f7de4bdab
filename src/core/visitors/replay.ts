// What the route check asks of a page about its queries' answers, and what it is told: digests and field names.
import type { QueryKey } from '../events.ts'

/**
 * An answer with each value replaced by `type:digest`, and each field name that looks like data by `*digest`.
 * An empty value has no digest.
 */
export type Fingerprint = string | readonly Fingerprint[] | { readonly [field: string]: Fingerprint }

/** A field's name in a `Fingerprint`, or an index. */
export type Step = string | number

/**
 * One run of a query function. It is `unknown` if it hung, or if its answer was too large to read, and `stopped` if it
 * came to a request that may write.
 */
export type Run = { print: Fingerprint } | 'failed' | 'unknown' | 'stopped'

/** Lets a page find a cookie's value without being told it. */
export interface Secret {
  name: string
  length: number
  rolling: number
  digest: string
}

/** What a page's load left of one query. */
export interface SentQuery {
  query: string
  key: QueryKey
  /** Data came from the server. `sent` may still be absent, as for an answer that is too large. */
  wasSent: boolean
  sent?: Fingerprint
  /** The browser has fetched it since. */
  replaced: boolean
  /** No steps means that the cookie is in the key. */
  credential?: { cookie: string; steps?: Step[] }
}

export interface Replay extends SentQuery {
  /** None where this visitor's page has no function that it would run. */
  runs: Run[]
  /** Its function makes a request that may write, and so has no runs. */
  mayWrite?: boolean
  /** No guest's page asks for it, but a guest who makes its requests gets the same answers. */
  isOpenToGuests?: boolean
}

/** The answers are JSON text, which crosses to the route check far quicker than objects do. */
export interface Questions {
  /** A list of `SentQuery`s. */
  sentQueries(parameters: { salt: number; secrets: Secret[] }): string
  /** Runs each query function once. A list of `[query, Run]`s. */
  runAll(parameters: { salt: number; timeoutMs: number; only?: string[]; isOffline?: boolean }): Promise<string>
}
