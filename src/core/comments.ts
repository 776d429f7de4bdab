// What the authors' `prefetch-guard-ignore` comments say, as the rules see it.
import type { Location, RuleId } from './finding.ts'

export const LONGEST_REASON = 300

export interface IgnoreComment {
  /** The lines that it covers. Columns are left out, since many source maps lose them. */
  firstLine: number
  lastLine: number
  rules: readonly RuleId[]
  reason: string
}

export interface FileComments {
  comments: readonly IgnoreComment[]
  /** A line for each comment that silences nothing, with its place and the reason. */
  faults: readonly string[]
  /** Tells the file as it was read from any other content. */
  version?: string
}

/** Takes a location's file. It never throws. */
export type CommentsIn = (file: string) => FileComments

export const NO_COMMENTS: FileComments = { comments: [], faults: [] }

/** The comment that silences `rule` at a call or at one of its callers. */
export function findIgnoreComment(
  rule: RuleId,
  path: readonly Location[],
  commentsIn: CommentsIn | undefined,
): IgnoreComment | undefined {
  return path
    .flatMap(({ file, line }) =>
      (commentsIn?.(file) ?? NO_COMMENTS).comments.filter(
        ({ firstLine, lastLine }) => firstLine <= line && line <= lastLine,
      ),
    )
    .find(({ rules }) => rules.includes(rule))
}
