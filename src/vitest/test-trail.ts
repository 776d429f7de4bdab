import { Recorder, type RecorderOptions } from '../probe/recorder.ts'
import { Trail, type Leg } from '../probe/trail.ts'
import type { TestRecord } from './contract.ts'

/** Follows the navigations of one test. */
export class TestTrail extends Trail {
  readonly #legs: Leg[]

  constructor({ maxPrefetchBytes, now }: Pick<RecorderOptions, 'maxPrefetchBytes' | 'now'>, isLoading: () => boolean) {
    const legs: Leg[] = []
    super({
      isLoading,
      createLeg({ commits }) {
        const start = now()
        legs.push({ recorder: new Recorder({ side: 'test', maxPrefetchBytes, commits, now: () => now() - start }) })
        return legs.at(-1)!
      },
    })
    this.#legs = legs
  }

  get overflowed(): boolean {
    return this.#legs.some(({ recorder }) => recorder.overflowed)
  }

  /** Stops, and returns the navigations that are to be judged. */
  finish(): TestRecord['navigations'] {
    this.stop()
    return this.#legs.flatMap(({ route, recorder }) => {
      if (!route || route.revisit || recorder.queryCount === 0 || recorder.overflowed) return []
      return { from: route.from, to: route.to, events: recorder.drain() }
    })
  }
}
