import { readFileSync } from 'node:fs'
import { createDebugger } from '../core/debug.ts'
import type { Excerpt } from '../core/finding.ts'
import { showSourceLine } from './source-text.ts'

const debug = createDebugger('report')

const LINES_AROUND = 2

/** A file's lines as an editor numbers them, with no byte-order mark. */
export function splitLines(text: string): string[] {
  return text.replace(/^\uFEFF/, '').split(/\r\n|\r|\n/)
}

/** The lines around `line`, or nothing when the file or the line is gone. */
export function readExcerpt(path: string, line: number): Excerpt | undefined {
  let lines: string[]
  try {
    lines = splitLines(readFileSync(path, 'utf8'))
  } catch (error) {
    debug.caught(`read ${path} for a code frame`, error)
    return undefined
  }
  if (line > lines.length) return undefined
  const firstLine = Math.max(1, line - LINES_AROUND)
  return { firstLine, lines: lines.slice(firstLine - 1, line + LINES_AROUND).map(showSourceLine) }
}
