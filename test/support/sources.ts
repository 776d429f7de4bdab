import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'
import type { Location } from '../../src/core/finding.ts'

/** Writes an app to a folder that lasts for one test. A mark such as `§1` names a place, and is not written. */
export function writeSources(files: Record<string, string>) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'prefetch-guard-')))
  onTestFinished(() => rmSync(root, { recursive: true }))
  const marks: Record<string, Location> = {}
  for (const [file, marked] of Object.entries(files)) {
    let text = ''
    for (const [index, part] of marked.split(/§(\w)/).entries()) {
      const lines = text.replace('\uFEFF', '').split('\n')
      if (index % 2) marks[part] = { file, line: lines.length, column: lines.at(-1)!.length + 1 }
      else text += part
    }
    mkdirSync(dirname(join(root, file)), { recursive: true })
    writeFileSync(join(root, file), text)
  }
  /** The places with these marks, where they exist. */
  const at = (names: string) => [...names].flatMap((name) => marks[name] ?? [])
  return { root, at }
}
