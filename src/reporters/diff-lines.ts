// One module of the package, since every test file loads this one.
import { parsePatch } from 'diff/lib/patch/parse.js'
import type { Finding } from '../core/finding.ts'
import { showSourceLine } from './source-text.ts'

const MOST_LINES = 40

/** A finding's diff for reading: inert, and with each hunk under its file and line in place of the usual headers. */
export function formatDiffLines({ diff = '' }: Pick<Finding, 'diff'>, most = MOST_LINES): string[] {
  const lines = parsePatch(diff).flatMap(({ newFileName = '', hunks }) =>
    hunks.flatMap((hunk) => [
      `@@ ${newFileName.replace(/^b\//, '')}:${hunk.oldStart}`,
      ...hunk.lines.filter((line) => !line.startsWith('\\')).map((line) => line.replace(/(?<=^.)\uFEFF|\r$/g, '')),
    ]),
  )
  const rest = lines.length > most ? [`@@ and ${lines.length - most} more lines`] : []
  return [...lines.slice(0, most).map(showSourceLine), ...rest]
}
