import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { normalize } from 'pathe'
import { createDebugger } from '../core/debug.ts'
import { hashContent } from '../analysis/comments/read.ts'
import type { Watcher } from './host.ts'

const debug = createDebugger('dev-server')

const POLL_MS = 10
/** A watcher may be turned off, and it drops a change that closely follows another. */
const WATCHER_TIMEOUT_MS = 1500
const LONGEST_WAIT_MS = 20_000

/** Such a file may be in use without the host's knowledge: Nuxt loads server modules through a second Vite. */
export const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro)$/

interface Change {
  digest: string
  isDropped(): boolean
}

/** Empty for a file that is not there. */
function hashFile(file: string): string {
  try {
    return hashContent(readFileSync(file))
  } catch (error) {
    debug.caught(`read ${file}`, error)
    return ''
  }
}

/** Follows edits to the files that the app has loaded, on either side. */
export class SourceChanges {
  readonly #watcher: Watcher
  readonly #latest = new Map<string, Change>()

  /** `onChange` is called once the host has dropped what it had made of the file. */
  constructor(watcher: Watcher, onChange: (file: string) => void) {
    this.#watcher = watcher
    watcher.onChange((file) => {
      if (!this.#matters(file)) return
      const digest = hashFile(file)
      const isNews = digest !== this.#latest.get(file)?.digest
      this.#latest.set(file, { digest, isDropped: digest ? watcher.expectDrop(file) : () => true })
      if (isNews && watcher.isLoaded(file)) void this.whenSeen([file]).then(() => onChange(file))
    })
  }

  /** Waits until a new page load would run the files as they are now, and returns whether that came about. */
  async whenSeen(paths: readonly string[]): Promise<boolean> {
    const start = Date.now()
    let reminded = false
    for (;;) {
      const unseen = paths.map(normalize).filter((file) => !this.#isSeen(file))
      const waited = Date.now() - start
      if (unseen.length === 0 || waited > LONGEST_WAIT_MS) return unseen.length === 0
      if (!reminded && waited > WATCHER_TIMEOUT_MS) {
        reminded = true
        for (const file of unseen.filter((path) => !this.#wasReported(path))) this.#watcher.remind(file)
      }
      await sleep(POLL_MS, undefined, { ref: false })
    }
  }

  #matters(file: string): boolean {
    return SOURCE_FILE.test(file) || this.#watcher.isLoaded(file)
  }

  #wasReported(file: string): boolean {
    return this.#latest.get(file)?.digest === hashFile(file)
  }

  #isSeen(file: string): boolean {
    return !this.#matters(file) || (this.#wasReported(file) && this.#latest.get(file)!.isDropped())
  }
}
