// Two runs of `--fix` would each take the other's unverified edits for the project's source.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createDebugger } from '../core/debug.ts'

const debug = createDebugger('fixes')

/** No watcher and no version control looks into `node_modules`. */
function lockOf(root: string): string {
  const modules = join(root, 'node_modules')
  return join(existsSync(modules) ? modules : root, '.prefetch-guard-fix.lock')
}

/** The process that holds the lock. One that was killed holds nothing. */
function holderOf(lock: string): number | undefined {
  let holder: number | undefined
  try {
    holder = Number(readFileSync(lock, 'utf8'))
    if (holder > 0) process.kill(holder, 0)
    return holder > 0 ? holder : undefined
  } catch (error) {
    debug.caught(`find a process that holds ${lock}`, error)
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? holder : undefined
  }
}

export function assertUnlocked(root: string): void {
  const holder = holderOf(lockOf(root))
  if (holder !== undefined)
    throw new Error(`A run of check --fix, process ${holder}, is editing this project. Wait until it has ended.`)
}

/** Takes the project for this process, until it exits. Throws the reason if another has it. */
export function lockProject(root: string): void {
  const lock = lockOf(root)
  if (existsSync(lock)) {
    assertUnlocked(root)
    rmSync(lock, { force: true })
  }
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' })
  } catch (error) {
    assertUnlocked(root)
    throw error
  }
  process.once('exit', () => rmSync(lock, { force: true }))
}
