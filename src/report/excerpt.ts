import { readFileSync } from 'node:fs'
import { shorten } from '../audit/keys/format.ts'
import { redactText } from '../audit/keys/redact.ts'
import type { Excerpt } from '../audit/finding.ts'
import { inert } from './text.ts'

const LINES_AROUND = 2

/** The lines around `line`, or nothing when the file or the line is gone. */
export function readExcerpt(path: string, line: number): Excerpt | undefined {
  let lines: string[]
  try {
    lines = readFileSync(path, 'utf8')
      .replace(/^\uFEFF/, '')
      .split(/\r\n|\r|\n/)
  } catch {
    return undefined
  }
  if (line > lines.length) return undefined
  const firstLine = Math.max(1, line - LINES_AROUND)
  const show = (text: string): string =>
    shorten(redactText(text.slice(0, 2000)), 200)
      .split('\t')
      .map(inert)
      .join('\t')
  return { firstLine, lines: lines.slice(firstLine - 1, line + LINES_AROUND).map(show) }
}
