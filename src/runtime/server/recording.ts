import type { ProbeEvent } from '../../core/events.ts'
import { toProblem } from '../probe/context.ts'
import type { Probe } from '../probe/probe.ts'
import { Recorder } from '../probe/recorder.ts'
import type { Batch } from './protocol.ts'
import { siteSealer } from './raw-stack.ts'

/** One request's record, held where it renders until the dev server collects its events. */
export class Recording {
  readonly recorder: Recorder
  readonly #probe: Probe
  #uncollected: ProbeEvent[] = []
  #wasSealed = false

  constructor(probe: Probe) {
    const start = performance.now()
    this.#probe = probe
    this.recorder = new Recorder({
      side: 'server',
      siteSealer,
      // Whole numbers take no memory of their own.
      now: () => Math.round(performance.now() - start),
      // Nobody may come for a late event, and until it is sealed it keeps the app's objects alive.
      onActivity: () => this.#wasSealed && setTimeout(() => this.seal()),
    })
  }

  /** Reads stacks and measures data, which is slow, so it is for after the response has gone. */
  seal(): void {
    this.#wasSealed = true
    try {
      this.recorder.seal()
    } catch (error) {
      this.recorder.problem ??= toProblem(error)
    }
  }

  collect(mostEvents = Infinity): Batch {
    this.seal()
    const { overflowed, problem } = this.recorder
    if (this.#uncollected.length === 0) this.#uncollected = this.recorder.drain()
    const events = this.#uncollected.splice(0, mostEvents)
    const more = this.#uncollected.length + this.recorder.journal.events.length > 0
    return { events, more, watched: this.#probe.isWatching(), overflowed, problem }
  }
}
