import { resolve } from 'node:path'
import type { Locate } from '../../core/places/locations.ts'
import { createCommentReader } from '../../analysis/comments/read.ts'
import { writeFixes, type Project } from '../../autofix/index.ts'
import { createSourceAnswers } from '../../analysis/answers.ts'
import type { SourceTools } from './judge-test.ts'

/** None of these reads a file, or loads the parser, until a rule or a finding needs it. */
export function sourceTools(locate: Locate, { root, aliases }: Project): SourceTools {
  return {
    locate,
    source: createSourceAnswers(root, aliases),
    commentsIn: createCommentReader(({ file }) => resolve(root, file)),
    advise: (judgement, url) => writeFixes(judgement, { root, aliases, url }).findings,
  }
}
