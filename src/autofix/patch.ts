// Edits as diffs, and several edits as one.
import { relative } from 'pathe'
import { groupBy } from '../core/group-by.ts'
import type { FileEdit } from '../analysis/file-edit.ts'
import { jsDiff } from '../analysis/lazy.ts'
import { applyRanges, type Range } from './write/ranges.ts'

const toText = (bytes: Uint8Array | undefined): string => Buffer.from(bytes ?? []).toString()

export function formatDiff(root: string, path: string, before: string, after: string): string {
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = jsDiff()
  const name = relative(root, path)
  return createTwoFilesPatch(`a/${name}`, `b/${name}`, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  })
}

/** The runs of lines that differ. */
function listRanges({ before, after }: FileEdit): Range[] {
  const ranges: Range[] = []
  let at = 0
  for (const { added, removed, value } of jsDiff().diffLines(toText(before), toText(after))) {
    if ((added || removed) && ranges.at(-1)?.end !== at) ranges.push({ start: at, end: at, text: '' })
    if (!added) at += value.length
    if (added) ranges.at(-1)!.text += value
    if (removed) ranges.at(-1)!.end = at
  }
  return ranges
}

/** One patch for as many of the edits as do not touch one another's lines. */
export function formatPatch(root: string, edits: FileEdit[][]): { patch: string; count: number } {
  const taken: (Range & { file: FileEdit })[] = []
  const isSame = (a: Range, b: Range): boolean => a.start === b.start && a.end === b.end && a.text === b.text
  const merged = edits.filter((files) => {
    const own = files.flatMap((file) => listRanges(file).map((range) => ({ ...range, file })))
    const listNear = (range: (typeof own)[number]): Range[] =>
      taken.filter(({ file, start, end }) => file.path === range.file.path && start <= range.end && range.start <= end)
    if (own.some((range) => listNear(range).some((other) => !isSame(other, range)))) return false
    return taken.push(...own.filter((range) => listNear(range).length === 0)) > 0
  })
  const diffs = [...groupBy(taken, ({ file }) => file.path)].map(([path, ranges]) => {
    const before = toText(ranges[0]!.file.before)
    return formatDiff(root, path, before, applyRanges(before, ranges))
  })
  return { patch: diffs.join(''), count: merged.length }
}
