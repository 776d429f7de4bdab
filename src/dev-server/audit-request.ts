import * as v from 'valibot'
import type { Comparison } from '../core/comparison.ts'
import type { QueryKey } from '../core/events.ts'
import type { Audit } from '../core/finding.ts'
import type { Judgement } from '../core/judgement.ts'
import type { Locate } from '../core/places/locations.ts'
import type { PageView } from '../core/protocol/view.ts'
import type { ServerRequest } from './server-request.ts'

/** What the route check or a test brings when it has a load judged again. The answer is its alone: nothing is stored or printed. */
export interface AuditRequest {
  comparison?: Comparison
  /** No request of the page is still to be answered, so a fetch that goes on is a stream. */
  final?: boolean
  /** The key prefixes that a test may fetch. */
  allowed?: QueryKey[]
}

export interface Judged {
  audit: Audit
  view: PageView
  judgement: Judgement
  crashes: string[]
  request?: ServerRequest
  /** When the dev server first heard of it. */
  startedAt: number
}

/** Advice is kept for as long as the locator is the same, and what the route check brings can change it. */
export function locatorFor({ comparison }: AuditRequest, locate: Locate): Locate {
  return comparison ? (site) => locate(site) : locate
}

const Texts = v.array(v.string())

const Fault = v.variant('kind', [
  v.object({ kind: v.literal('credential'), cookie: v.string(), paths: Texts }),
  v.object({ kind: v.literal('other-visitor'), owner: v.string(), paths: Texts }),
  v.object({ kind: v.literal('guest'), paths: Texts }),
  v.object({
    kind: v.literal('shape'),
    differences: v.array(v.object({ path: v.string(), sent: v.string(), expected: v.string() })),
  }),
])

export const ComparisonSchema: v.GenericSchema<Comparison> = v.object({
  visitor: v.string(),
  visitors: Texts,
  caching: v.picklist(['shared', 'private', 'unstated']),
  turnsGuestsAway: v.boolean(),
  hasNoSignIn: v.optional(v.boolean()),
  queries: v.array(
    v.object({
      query: v.string(),
      audience: v.optional(v.picklist(['personal', 'public'])),
      ownPaths: v.optional(Texts),
      fault: v.optional(Fault),
      needsRefetch: v.optional(v.boolean()),
    }),
  ),
})
