// Several edits of one file as one, as far as their ranges allow.
import { groupBy } from '../core/group-by.ts'
import type { FileEdit, Range } from '../analysis/file-edit.ts'
import { encodeSource } from '../analysis/syntax/source-file.ts'
import { applyRanges, isSameRange } from './write/ranges.ts'

const without = (ranges: Range[], others: Range[]): Range[] =>
  ranges.filter((range) => !others.some((other) => isSameRange(range, other)))

function conflicts(one: FileEdit, other: FileEdit): boolean {
  if (one.path !== other.path) return false
  if (!one.ranges || !other.ranges || Buffer.compare(one.before!, other.before!) !== 0) return true
  const theirs = without(other.ranges, one.ranges)
  return without(one.ranges, other.ranges).some((a) =>
    theirs.some((b) => a.start <= b.end && b.start <= a.end && !(a.isItem && b.isItem)),
  )
}

/** Of edits that conflict, the first is taken. */
export function pickMergeable<Edit extends { files: FileEdit[] }>(edits: Iterable<Edit>): Edit[] {
  const picked: Edit[] = []
  for (const edit of edits)
    if (!picked.some(({ files }) => files.some((one) => edit.files.some((other) => conflicts(one, other)))))
      picked.push(edit)
  return picked
}

/** Takes edits that `pickMergeable` gave, and gives one for each file. */
export function mergeEdits(edits: { files: FileEdit[] }[]): FileEdit[] {
  const byFile = groupBy(
    edits.flatMap(({ files }) => files),
    ({ path }) => path,
  )
  return [...byFile.values()].map(([first, ...others]) => {
    if (others.length === 0) return first
    const ranges = others.reduce((all, file) => [...all, ...without(file.ranges!, all)], first.ranges!)
    const bytes = Buffer.from(first.before!)
    return { ...first, ranges, after: encodeSource({ bytes }, applyRanges(new TextDecoder().decode(bytes), ranges)) }
  })
}
