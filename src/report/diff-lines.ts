import type { Finding } from '../audit/finding.ts'
import { showSourceLine } from './source-text.ts'

const MOST_LINES = 40

/** A finding's diff for reading: inert, and with each hunk under its file and line in place of the usual headers. */
export function formatDiffLines({ diff = '' }: Pick<Finding, 'diff'>, most = MOST_LINES): string[] {
  const lines: string[] = []
  let file = ''
  // A line of source can look like a header, so only the hunk's own counts tell where it ends.
  let [removals, additions] = [0, 0]
  for (const line of diff.split(/\r?\n/)) {
    if (removals + additions > 0) {
      if (line.startsWith('\\')) continue
      if (!line.startsWith('+')) removals -= 1
      if (!line.startsWith('-')) additions -= 1
      lines.push(line.replace(/^(.)\uFEFF/, '$1'))
      continue
    }
    if (line.startsWith('+++ ')) file = line.replace(/^\+\+\+ (b\/)?|\t.*/g, '')
    const [, start, before = 1, after = 1] = /^@@ -(\d+)(?:,(\d+))? \+\d+(?:,(\d+))? @@/.exec(line) ?? []
    if (start === undefined) continue
    ;[removals, additions] = [Number(before), Number(after)]
    lines.push(`@@ ${file}:${start}`)
  }
  const rest = lines.length > most ? [`@@ and ${lines.length - most} more lines`] : []
  return [...lines.slice(0, most).map(showSourceLine), ...rest]
}
