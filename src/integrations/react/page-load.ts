import type { ProbeEvent, Problem } from '../../core/events.ts'
import type { Finding } from '../../core/finding.ts'
import { judge } from '../../core/judge.ts'
import { DEFAULT_SETTINGS } from '../../core/settings.ts'
import { followBrowserLoad } from '../../runtime/browser/browser-load.ts'
import { toProblem } from '../../runtime/probe/context.ts'
import type { Recorder } from '../../runtime/probe/recorder.ts'
import { snapshotKey } from '../../core/keys/snapshot.ts'
import { locateByName, printFindings } from './console-report.ts'
import type { PrefetchWarningsOptions } from './types.ts'

type Cache = ReturnType<PrefetchWarningsOptions['queryClient']['getQueryCache']>

/** On a page, a query function that ends at once needs no prefetch. In a test it is a mock of one that does. */
function asOnPage(event: ProbeEvent): ProbeEvent {
  return process.env.NODE_ENV === 'test' && event.type === 'end' ? { ...event, instant: undefined } : event
}

/** One start of the app. A page has one, and a test file has one for each test. */
export class PageLoad {
  readonly recorder: Recorder
  exemptions: NonNullable<PrefetchWarningsOptions['exemptions']> = []
  /** The cache of its latest client. */
  cache: Cache | undefined
  readonly #page = location.pathname
  readonly #events: ProbeEvent[] = []
  readonly #said = new Set<string>()
  #isReported = false

  constructor(onProblem: (problem: Problem) => void) {
    // A table cannot be withdrawn, so it waits until lazy components have had time to read their prefetches.
    this.recorder = followBrowserLoad(DEFAULT_SETTINGS.maxPrefetchBytes, (phase) => {
      try {
        if (phase === 'idle' || phase === 'stalled') this.#report()
      } catch (error) {
        onProblem(toProblem(error))
      }
    })
  }

  /** Whether a new client means a new start. It does not when a render replaces the client, or input leads to one. */
  isOver(): boolean {
    const { cache, recorder } = this
    const hasUnmounted =
      cache && recorder.findClient(cache)?.mounted && cache.getAll().every((query) => query.getObserversCount() === 0)
    return hasUnmounted || (this.#isReported && !recorder.loadEnded)
  }

  #report(): void {
    this.#isReported = true
    for (const event of this.recorder.drain()) this.#events.push(asOnPage(event))
    if (this.recorder.overflowed) throw new Error('This load has too many events to judge.')
    const ignore = this.exemptions.map((prefix) => ({ queryKey: snapshotKey(prefix) }))
    const { findings } = judge(
      { kind: 'browser', events: this.#events, firstCommitOnly: false },
      { settings: { ...DEFAULT_SETTINGS, ignore }, locate: locateByName, settled: true },
    )
    const getQueryId = ({ rule, queryKey }: Finding): string => JSON.stringify([rule, queryKey])
    const fresh = findings.filter((finding) => !this.#said.has(getQueryId(finding)))
    for (const finding of fresh) this.#said.add(getQueryId(finding))
    if (fresh.length > 0) printFindings(fresh, this.#page)
  }
}
