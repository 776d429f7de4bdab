import type { Audit } from '../audit/finding.ts'
import { plural } from '../audit/phrases.ts'
import { identityOf } from './groups.ts'

type Account = Pick<Audit, 'silenced' | 'faultyComments'>

/** Counts each finding once, however many pages or tests met it. */
export function silencedLine(audits: readonly Account[]): string | undefined {
  const { size } = new Set(audits.flatMap(({ silenced = [] }) => silenced.map(identityOf)))
  return size > 0 ? `Comments silenced ${plural(size, 'finding')}.` : undefined
}

/** What a summary says of comments. The lines hold users' text. */
export function commentLines(audits: readonly Account[]): string[] {
  const count = silencedLine(audits)
  return [...new Set(audits.flatMap(({ faultyComments = [] }) => faultyComments)), ...(count ? [count] : [])]
}
