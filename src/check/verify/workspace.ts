import { existsSync } from 'node:fs'
import { applyChanges, reversed, type FileChange } from '../../autofix/apply.ts'
import { lockProject } from '../../autofix/lock.ts'
import { getErrorMessage } from '../../core/text.ts'
import { CheckError } from '../check-error.ts'
import type { PluginClient } from '../app/plugin-client.ts'

/** The project's files during `--fix`. However the process ends, it puts back each edit that was not yet verified. */
export class Workspace {
  readonly #plugin: PluginClient
  readonly #unverified: (readonly FileChange[])[] = []
  readonly #unseen = new Set<string>()
  #closed = false

  constructor(plugin: PluginClient) {
    if (!plugin.project.isLocal || !existsSync(plugin.project.root))
      throw new CheckError(
        "--fix needs the dev server's files, and they are not on this machine.",
        'Run it beside the dev server, with a --url on localhost, or use --fix-dry-run.',
      )
    this.#plugin = plugin
    process.once('exit', () => void this.close())
    lockProject(plugin.project.root)
  }

  /** How many edits `restore` would put back. */
  get depth(): number {
    return this.#unverified.length
  }

  /** Throws the reason, if it may not. */
  apply(changes: readonly FileChange[]): void {
    if (this.#closed) throw new Error('The check was interrupted.')
    this.#write(changes)
    this.#unverified.push(changes)
  }

  /** Puts back all but the first `depth` edits. It leaves alone a file that someone else has changed since. */
  restore(depth = 0): void {
    const reasons: string[] = []
    for (const changes of this.#unverified.splice(depth).reverse()) {
      try {
        this.#write(reversed(changes))
      } catch (error) {
        reasons.push(getErrorMessage(error))
      }
    }
    if (reasons.length > 0)
      throw new CheckError(`An unverified edit could not be taken back: ${reasons.join(' ')}`, 'Review it by hand.')
  }

  /** Takes the unverified edits away for as long as `work` runs. */
  async withoutEdits(work: () => Promise<void>): Promise<void> {
    const edits = [...this.#unverified]
    this.restore()
    await work()
    for (const changes of edits) this.apply(changes)
  }

  keep(): void {
    this.#unverified.length = 0
  }

  /** Waits until the dev server would run the files as they now are. */
  async whenSeen(): Promise<void> {
    for (const file of this.#unseen) {
      if (!(await this.#plugin.ask('seen', { files: [file] })))
        throw new CheckError(`The dev server did not notice the edit of ${file}.`, "Check Vite's server.watch option.")
      this.#unseen.delete(file)
    }
  }

  async close(): Promise<void> {
    this.#closed = true
    try {
      this.restore()
    } catch (error) {
      console.error(getErrorMessage(error))
    }
  }

  #write(changes: readonly FileChange[]): void {
    applyChanges(this.#plugin.project.root, changes)
    for (const { path } of changes) this.#unseen.add(path)
  }
}
