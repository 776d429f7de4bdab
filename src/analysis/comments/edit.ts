// The edit behind "Ignore here".
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { getCommentLocations } from '../../core/callers.ts'
import type { CommentsIn } from '../../core/comments.ts'
import type { Finding } from '../../core/finding.ts'
import { groupBy } from '../../core/group-by.ts'
import type { FileEdit } from '../file-edit.ts'
import { hashContent } from './read.ts'
import { addComment, validateReason } from './write.ts'

/** The findings must be of one rule, and `asJudged` the reader of their load. It throws the reason if there is no edit. */
export function createIgnoreEdit(root: string, findings: Finding[], asJudged: CommentsIn, text: string): FileEdit[] {
  const reason = validateReason(text)
  return [...groupBy(getCommentLocations(findings), ({ file }) => file)].map(([file, places]) => {
    const path = resolve(root, file)
    const before = readFileSync(path)
    if (hashContent(before) !== asJudged(file).version) throw new Error(`${file} has changed since it was read.`)
    let [after, added]: [Buffer, number] = [before, 0]
    for (const place of places.toSorted((a, b) => a.line - b.line)) {
      const next = addComment(after, { ...place, line: place.line + added }, findings[0]!.rule, reason)
      if (next !== after) added += 1
      after = next
    }
    return { path, before, after }
  })
}
