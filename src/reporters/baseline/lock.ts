import { mkdirSync, realpathSync, existsSync } from 'node:fs'
import { dirname } from 'node:path'
import { properLockfile } from '../../analysis/lazy.ts'
import { createDebugger } from '../../core/debug.ts'

const debug = createDebugger('files')

/** A lock that a killed process left is taken over after this long. */
const STALE_MS = 10_000
const RETRY_MS = 20

/** Waits until no other process has the file, which need not exist. Returns the function that lets go of it. */
export function lockFile(path: string): () => void {
  mkdirSync(dirname(path), { recursive: true })
  const deadline = performance.now() + 2 * STALE_MS
  for (;;) {
    try {
      return properLockfile().lockSync(existsSync(path) ? realpathSync(path) : path, {
        realpath: false,
        stale: STALE_MS,
      })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED' || performance.now() > deadline) throw error
      debug.caught(`lock ${path} yet`, error)
      // The library retries only in its asynchronous form.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS)
    }
  }
}
