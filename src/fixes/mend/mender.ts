import type { Finding } from '../../audit/finding.ts'
import type { Judgement } from '../../audit/judge.ts'
import type { SourceTree } from '../../source/source-tree.ts'
import type { Draft } from '../write/draft.ts'

export interface Case {
  finding: Finding
  judgement: Judgement
  tree: SourceTree
  url: string | undefined
}

/** What to do about a finding, in words and as an edit. */
export interface Remedy {
  /** True whether or not the edit can be made. */
  advice: string
  /** May be refused. Absent where no edit is ever made. */
  write?(draft: Draft): void
}

/** Gives nothing where the source has nothing to add to the rule's own advice. */
export type Mender = (subject: Case) => Remedy | undefined
