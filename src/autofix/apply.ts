// The one place where the user's files are changed, for the overlay and for `check --fix` alike.
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  type Stats,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isAbsolute, relative } from 'pathe'
import { createDebugger } from '../core/debug.ts'
import { getErrorMessage } from '../core/text.ts'
import { writeFileAtomic } from '../analysis/lazy.ts'

const debug = createDebugger('fixes')

/** A `FileEdit` that may also create or remove its file. */
export interface FileChange {
  path: string
  before: Uint8Array | undefined
  after: Uint8Array | undefined
}

export function contentOf(path: string): Buffer | undefined {
  return existsSync(path) ? readFileSync(path) : undefined
}

/** Whether the file is as it was when the change was worked out. */
export function isCurrent({ path, before }: FileChange): boolean {
  const content = contentOf(path)
  return content && before ? content.equals(before) : content === before
}

export function reversed(changes: readonly FileChange[]): FileChange[] {
  return changes.map(({ path, before, after }) => ({ path, before: after, after: before }))
}

export function nameIn(root: string, path: string): string {
  return relative(root, path)
}

function resolveLinks(path: string): string {
  return existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(resolveLinks(dirname(path)), basename(path))
}

/** Root may write anything, so the file's own mode counts too. */
function isReadOnly(path: string, { mode }: Stats): boolean {
  try {
    accessSync(path, constants.W_OK)
    return (mode & 0o222) === 0
  } catch (error) {
    debug.caught(`get write access to ${path}`, error)
    return true
  }
}

/** Throws the reason, if the file is not one of the project's own. */
export function assertWritable(root: string, path: string): void {
  const name = nameIn(root, path)
  const real = relative(realpathSync(root), resolveLinks(path))
  const folders = real.split('/')
  if (folders[0] === '..' || isAbsolute(real)) throw new Error(`${name} lies outside the project's root.`)
  if (folders.includes('node_modules')) throw new Error(`${name} lies in node_modules.`)
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats && isReadOnly(path, stats)) throw new Error(`${name} is read-only.`)
  // A file is replaced whole, which would part it from its other names.
  if (stats && stats.nlink > 1) throw new Error(`${name} is a hard link, which an edit would break.`)
}

function write({ path, after }: FileChange): void {
  if (!after) return rmSync(path)
  mkdirSync(dirname(path), { recursive: true })
  writeFileAtomic().sync(path, Buffer.from(after))
}

/** Makes all of the changes, or none and throws the reason. */
export function applyChanges(root: string, changes: readonly FileChange[]): void {
  for (const change of changes) {
    assertWritable(root, change.path)
    if (!isCurrent(change)) throw new Error(`${nameIn(root, change.path)} has changed since it was read.`)
  }
  changes.forEach((change, index) => {
    try {
      write(change)
    } catch (error) {
      reversed(changes.slice(0, index)).forEach(write)
      throw new Error(`${nameIn(root, change.path)} could not be written (${getErrorMessage(error)}).`)
    }
  })
}
