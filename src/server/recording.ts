import type { ProbeEvent } from '../audit/events.ts'
import { faultOf } from '../probe/context.ts'
import type { Probe } from '../probe/probe.ts'
import { Recorder } from '../probe/recorder.ts'
import type { Batch } from './protocol.ts'
import { sealSites } from './raw-stack.ts'

/** One request's events, held where it renders until the dev server collects them. */
export class Recording {
  readonly recorder: Recorder
  readonly #probe: Probe
  readonly #sealed: ProbeEvent[] = []
  #wasCollected = false

  constructor(probe: Probe) {
    const start = performance.now()
    this.#probe = probe
    this.recorder = new Recorder({
      side: 'server',
      // Whole numbers take no memory of their own.
      now: () => Math.round(performance.now() - start),
      // Nobody may come for a late event, and until it is sealed it keeps the app's objects alive.
      onActivity: () => this.#wasCollected && setTimeout(() => this.#seal()),
    })
  }

  /** Reads stacks and measures data, which is slow, so it is for after the response has gone. */
  collect(mostEvents = Infinity): Batch {
    this.#wasCollected = true
    this.#seal()
    const { overflowed, problem } = this.recorder
    const events = this.#sealed.splice(0, mostEvents)
    return { events, more: this.#sealed.length > 0, watched: this.#probe.isWatching(), overflowed, problem }
  }

  #seal(): void {
    try {
      const events = this.recorder.drain()
      sealSites(events)
      for (const event of events) this.#sealed.push(event)
    } catch (error) {
      this.recorder.problem ??= faultOf(error)
    }
  }
}
