import { Recorder, type RecorderOptions } from '../../runtime/probe/recorder.ts'
import { NavigationTracker, type Segment } from '../../runtime/browser/navigation-tracker.ts'
import type { TestRecord } from './contract.ts'

/** Follows the navigations of one test. */
export class TestNavigations extends NavigationTracker {
  readonly #segments: Segment[]

  constructor({ maxPrefetchBytes, now }: Pick<RecorderOptions, 'maxPrefetchBytes' | 'now'>, isLoading: () => boolean) {
    const segments: Segment[] = []
    super({
      isLoading,
      createSegment({ commits }) {
        const start = now()
        segments.push({ recorder: new Recorder({ side: 'test', maxPrefetchBytes, commits, now: () => now() - start }) })
        return segments.at(-1)!
      },
    })
    this.#segments = segments
  }

  get overflowed(): boolean {
    return this.#segments.some(({ recorder }) => recorder.overflowed)
  }

  /** Stops, and returns the navigations that are to be judged. */
  finish(): TestRecord['navigations'] {
    this.stop()
    return this.#segments.flatMap(({ route, recorder }) => {
      if (!route || route.revisit || recorder.queryCount === 0 || recorder.overflowed) return []
      return { from: route.from, to: route.to, events: recorder.drain() }
    })
  }
}
