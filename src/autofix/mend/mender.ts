import type { QueryFacts } from '../../core/facts/collector.ts'
import type { Finding } from '../../core/finding.ts'
import type { Judgement } from '../../core/judge.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import type { Node } from '../../analysis/syntax/ast.ts'
import type { Draft } from '../write/draft.ts'

export interface Case {
  finding: Finding
  /** The queries of all the findings at this place, which one edit serves. */
  queries: QueryFacts[]
  judgement: Judgement
  tree: SourceTree
  url: string | undefined
}

/** What to do about a finding, in words and as an edit. */
export interface Remedy {
  /** True whether or not the edit can be made. A list of findings says each part once. */
  advice: string[]
  /** Where `write` refuses, advice need not agree with an edit, and can follow the app's own example. */
  adviceWithoutEdit?: string[]
  /** Where the change belongs, if that is not where the finding is. */
  place?: Node
  /** May be refused. Absent where no edit is ever made. */
  write?(draft: Draft): void
}

/** Gives nothing where the source has nothing to add to the rule's own advice. */
export type Mender = (subject: Case) => Remedy | undefined
