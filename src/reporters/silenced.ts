import type { Audit } from '../core/finding.ts'
import { plural } from '../core/phrases.ts'
import { getFindingId } from './groups.ts'

type CommentSummary = Pick<Audit, 'silenced' | 'faultyComments'>

/** Counts each finding once, however many pages or tests met it. */
export function formatSilencedCount(audits: readonly CommentSummary[]): string | undefined {
  const { size } = new Set(audits.flatMap(({ silenced = [] }) => silenced.map(getFindingId)))
  return size > 0 ? `Comments silenced ${plural(size, 'finding')}.` : undefined
}

/** What a summary says of comments. The lines hold users' text. */
export function formatCommentNotes(audits: readonly CommentSummary[]): string[] {
  const count = formatSilencedCount(audits)
  return [...new Set(audits.flatMap(({ faultyComments = [] }) => faultyComments)), ...(count ? [count] : [])]
}
