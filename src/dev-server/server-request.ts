import { randomUUID } from 'node:crypto'
import { createDebugger } from '../core/debug.ts'
import type { ProbeEvent, Problem } from '../core/events.ts'
import type { Batch } from '../runtime/server/protocol.ts'
import type { Recording } from '../runtime/server/recording.ts'
import type { Worker } from './host.ts'
import { THIS_MACHINE, type Machine } from './machine.ts'

const debug = createDebugger('dev-server')

/** What the dev server knows of one page request. It arrives in batches, from this process and from workers alike. */
export class ServerRequest {
  readonly id = randomUUID()
  readonly url: string
  readonly machine: Machine
  readonly startedAt = performance.now()
  /** Absent until the whole response has gone. */
  status: number | undefined
  readonly recorder: { overflowed: boolean; problem?: Problem } = { overflowed: false }
  /** The library was being watched where the request ran, so having no events means that it used no query. */
  watched = false
  ranElsewhere = false
  /** False once a worker has failed to hand over its events. */
  complete = true

  readonly #events: ProbeEvent[] = []
  readonly #local: Recording | undefined
  #turn: Promise<void> | undefined

  constructor(url: string, local: Recording | undefined, machine = THIS_MACHINE) {
    this.url = url
    this.machine = machine
    this.#local = local
  }

  /** Everything recorded so far, or in a worker up to the last `catchUp`. */
  events(): ProbeEvent[] {
    this.#add(this.#local?.collect())
    return this.#events
  }

  /** Lets go of the app's objects. Returns the number of events. */
  seal(): number {
    this.#local?.seal()
    return this.#events.length + (this.#local?.recorder.journal.events.length ?? 0)
  }

  /** Tries the events without collecting them. */
  hasEvent(test: (event: ProbeEvent) => boolean): boolean {
    return this.#events.some(test) || (this.#local?.recorder.journal.events.some(test) ?? false)
  }

  /** Calls `done` once the workers have handed over what they have, and after any earlier call's. It must not throw. */
  catchUp(workers: readonly Worker[], done: () => void): void {
    if (workers.length === 0 && !this.#turn) return done()
    this.#turn = Promise.resolve(this.#turn)
      .then(() => this.#collect(workers))
      .catch((error: unknown) => {
        debug.caught(`collect a worker's events for ${this.url}`, error)
        this.complete = false
      })
      .then(done)
  }

  async #collect(workers: readonly Worker[]): Promise<void> {
    for (const worker of this.complete ? workers : []) {
      let batch: Batch | undefined
      do this.#add((batch = await worker.collect(this.id)))
      while (batch?.more)
    }
  }

  #add(batch: Batch | undefined): void {
    if (!batch) return
    for (const event of batch.events) this.#events.push(event)
    this.watched ||= batch.watched && !this.ranElsewhere
    this.recorder.overflowed ||= batch.overflowed
    this.recorder.problem ??= batch.problem
  }
}
