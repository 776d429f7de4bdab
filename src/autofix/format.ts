// The project's own formatter has the last word on an edit's lines.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { createDebugger } from '../core/debug.ts'
import type { FileEdit } from '../analysis/file-edit.ts'
import { listDependencies } from '../analysis/modules/dependencies.ts'

const debug = createDebugger('fixes')

const FORMATTERS: Record<string, string[]> = {
  prettier: ['--stdin-filepath'],
  '@biomejs/biome': ['format', '--stdin-file-path'],
  oxfmt: ['--stdin-filepath'],
}
const TIMEOUT_MS = 20_000

function runFormatter(root: string, name: string, path: string, input: Uint8Array): Buffer {
  const manifest = createRequire(join(root, 'package.json')).resolve(`${name}/package.json`)
  const { bin }: { bin: string | Record<string, string> } = JSON.parse(readFileSync(manifest, 'utf8'))
  const script = join(dirname(manifest), typeof bin === 'string' ? bin : Object.values(bin)[0]!)
  return execFileSync(process.execPath, [script, ...FORMATTERS[name]!, path], {
    cwd: root,
    input,
    stdio: 'pipe',
    timeout: TIMEOUT_MS,
  })
}

/** A file that the formatter would have changed anyway is left alone, so that only the edit's own lines can move. */
export function formatEdit(root: string, files: FileEdit[]): FileEdit[] {
  return files.map((file) => {
    const { path, before, after } = file
    try {
      const name =
        before &&
        listDependencies(root).find(
          (one) => Object.hasOwn(FORMATTERS, one) && runFormatter(root, one, path, before).equals(before),
        )
      return name ? { path, before, after: runFormatter(root, name, path, after) } : file
    } catch (error) {
      debug.caught(`format ${path}`, error)
      return file
    }
  })
}
