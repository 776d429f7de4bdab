import { mkdirSync, realpathSync, existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { createDebugger } from '../audit/debug.ts'

const debug = createDebugger('files')

// Most runs write nothing, and `proper-lockfile` listens for signals from the moment that it is loaded.
const load = (name: string): unknown => createRequire(import.meta.url)(name)

/** A lock that a killed process left is taken over after this long. */
const STALE_MS = 10_000
const RETRY_MS = 20

export function writeAtomically(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true })
  ;(load('write-file-atomic') as typeof import('write-file-atomic')).sync(path, Buffer.from(content))
}

/** Waits until no other process has the file, which need not exist. Returns the function that lets go of it. */
export function lockFile(path: string): () => void {
  const { lockSync } = load('proper-lockfile') as typeof import('proper-lockfile')
  mkdirSync(dirname(path), { recursive: true })
  const deadline = performance.now() + 2 * STALE_MS
  for (;;) {
    try {
      return lockSync(existsSync(path) ? realpathSync(path) : path, { realpath: false, stale: STALE_MS })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED' || performance.now() > deadline) throw error
      debug.caught(`lock ${path} yet`, error)
      // The library retries only in its asynchronous form.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS)
    }
  }
}
