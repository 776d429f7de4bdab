import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { normalizePath, type EnvironmentModuleNode, type ViteDevServer } from 'vite'

const POLL_MS = 10
/** A watcher may be turned off, and it drops a change that closely follows another. */
const WATCHER_PATIENCE_MS = 1500
const LONGEST_WAIT_MS = 20_000

/** Such a file may be in use though no graph here has it: Nuxt loads server modules through a second Vite. */
const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro)$/

interface Change {
  digest: string
  at: number
  modules: EnvironmentModuleNode[]
}

function digestOf(file: string): string {
  try {
    return createHash('sha256').update(readFileSync(file)).digest('base64')
  } catch {
    return ''
  }
}

/** Follows edits to the files that the app has loaded, on either side. */
export class SourceChanges {
  readonly #server: ViteDevServer
  readonly #latest = new Map<string, Change>()

  /** `onChange` is called once Vite has dropped what it had made of the file. */
  constructor(server: ViteDevServer, onChange: (file: string) => void) {
    this.#server = server
    server.watcher.on('change', (path) => {
      const file = normalizePath(path)
      const modules = this.#modulesOf(file)
      if (modules.length === 0 && !SOURCE_FILE.test(file)) return
      const digest = digestOf(file)
      const isNews = digest !== this.#latest.get(file)?.digest
      this.#latest.set(file, { digest, at: Date.now(), modules })
      if (isNews && modules.length > 0) void this.whenSeen([file]).then(() => onChange(file))
    })
  }

  /** Waits until a new page load would run the files as they are now, and returns whether that came about. */
  async whenSeen(paths: readonly string[]): Promise<boolean> {
    const start = Date.now()
    let reminded = false
    for (;;) {
      const unseen = paths.map(normalizePath).filter((file) => !this.#isSeen(file))
      const waited = Date.now() - start
      if (unseen.length === 0 || waited > LONGEST_WAIT_MS) return unseen.length === 0
      if (!reminded && waited > WATCHER_PATIENCE_MS) {
        reminded = true
        for (const file of unseen.filter((path) => !this.#wasReported(path))) this.#server.watcher.emit('change', file)
      }
      await sleep(POLL_MS, undefined, { ref: false })
    }
  }

  #modulesOf(file: string): EnvironmentModuleNode[] {
    return Object.values(this.#server.environments).flatMap(({ moduleGraph }) => [
      ...(moduleGraph.getModulesByFile(file) ?? []),
    ])
  }

  #wasReported(file: string): boolean {
    return this.#latest.get(file)?.digest === digestOf(file)
  }

  #isSeen(file: string): boolean {
    if (this.#modulesOf(file).length === 0 && !SOURCE_FILE.test(file)) return true
    if (!this.#wasReported(file)) return false
    const { at, modules } = this.#latest.get(file)!
    return modules.every((module) => Math.max(module.lastInvalidationTimestamp, module.lastHMRTimestamp) >= at)
  }
}
