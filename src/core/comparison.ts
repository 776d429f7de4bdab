// What the route check learnt by loading one route as several visitors. It holds names and paths, never answers.

/** Whether a query's answer depends on who asks. */
export type Audience = 'personal' | 'public'

/** What a response's headers tell a shared cache: to keep it for all, never to, or neither. */
export type Caching = 'shared' | 'private' | 'unstated'

export interface ShapeDifference {
  path: string
  /** A type, or `absent`. */
  sent: string
  expected: string
}

/** What is wrong with the answer that the server put in the page. */
export type SentFault =
  | { kind: 'credential'; cookie: string; paths: string[] }
  | { kind: 'other-visitor'; owner: string; paths: string[] }
  | { kind: 'guest'; paths: string[] }
  | { kind: 'shape'; differences: ShapeDifference[] }

export interface QueryComparison {
  query: string
  audience?: Audience
  /** The page holds an answer that is this signed-in visitor's. These paths tell it from another's, if any has one. */
  ownPaths?: string[]
  fault?: SentFault
  /** For some visitor, only the browser's second fetch brings their own answer. */
  needsRefetch?: boolean
}

export interface Comparison {
  /** Whose load this is. */
  visitor: string
  /** Everyone who asked for the route, this visitor too. */
  visitors: string[]
  caching: Caching
  turnsGuestsAway: boolean
  /** The user has said so, with `--as guest` alone. */
  hasNoSignIn?: boolean
  queries: QueryComparison[]
}
