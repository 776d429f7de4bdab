import type { DevEnvironment, EnvironmentModuleNode } from 'vite'
import type { Problem } from '../../core/events.ts'
import { openBroadcast } from '../../runtime/server/broadcast.ts'
import { LINE_MARK, type Batch, type Channel } from '../../runtime/server/protocol.ts'
import { getNuxtChannel, WORKER_MODULE } from './worker-plugin.ts'

const TIMEOUT_MS = 10_000

/** The dev server's end of the channel to a worker that renders. */
export class WorkerLink {
  readonly environment: DevEnvironment
  readonly #channel: Channel
  readonly #broadcast?: { close(): void }
  readonly #waiting = new Map<number, { request: string; answer(batch?: Batch): void }>()
  #questions = 0
  #hasSpoken = false
  #lineOffset: number | undefined

  constructor(environment: DevEnvironment, onProblem: (problem: Problem) => void) {
    const name = getNuxtChannel(environment)
    const broadcast = name === undefined ? undefined : openBroadcast(name)
    this.environment = environment
    this.#broadcast = broadcast
    this.#channel = broadcast ?? (environment.hot as Channel)
    this.#channel.on('prefetch-guard:problem', onProblem)
    this.#channel.on('prefetch-guard:listening', () => {
      this.#hasSpoken = true
      // Nobody listens while a worker reloads.
      for (const [question, { request }] of this.#waiting) this.#ask(question, request)
    })
    this.#channel.on('prefetch-guard:batch', ({ question, batch, line }) => {
      this.#lineOffset ??= this.#measureOffset(line)
      this.#waiting.get(question)?.answer(batch)
    })
  }

  /** Whether the worker runs the plugin's code. A hot channel drops what is said before the dev server listens. */
  get isReady(): boolean {
    return this.#hasSpoken || (!this.#broadcast && this.#module !== undefined)
  }

  /** The lines that the worker's runner puts above a module's code. */
  get lineOffset(): number | undefined {
    return this.#lineOffset
  }

  get #module(): EnvironmentModuleNode | undefined {
    return this.environment.moduleGraph.getModuleById(`\0${WORKER_MODULE}`)
  }

  /** Resolves with nothing if the request did not run in this worker, and rejects if the worker does not answer. */
  collect(request: string): Promise<Batch | undefined> {
    const question = (this.#questions += 1)
    let timer: NodeJS.Timeout
    return new Promise<Batch | undefined>((answer, reject) => {
      timer = setTimeout(reject, TIMEOUT_MS).unref()
      this.#waiting.set(question, { request, answer })
      this.#ask(question, request)
    }).finally(() => {
      clearTimeout(timer)
      this.#waiting.delete(question)
    })
  }

  close(): void {
    this.#broadcast?.close()
  }

  #ask(question: number, request: string): void {
    this.#channel.send('prefetch-guard:collect', { question, request })
  }

  #measureOffset(line: number): number | undefined {
    const code = this.#module?.transformResult?.code
    return code === undefined ? undefined : line - code.slice(0, code.indexOf(LINE_MARK)).split('\n').length
  }
}
