import type { QueryFacts } from '../../core/facts/collector.ts'
import type { Finding } from '../../core/finding.ts'
import type { Judgement } from '../../core/judge.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import type { Node } from '../../analysis/syntax/ast.ts'

export interface Subject {
  finding: Finding
  /** The call that it points at, and then its callers. */
  calls: Node[]
  /** The queries of all the findings at this place, which one edit serves. */
  queries: QueryFacts[]
  judgement: Judgement
  tree: SourceTree
  url: string | undefined
}
