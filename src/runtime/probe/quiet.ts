import type { Phase } from '../../core/protocol/page.ts'
import type { Recorder } from './recorder.ts'

export const QUIET_MS = 300
const IDLE_MS = 2000
const STALLED_MS = 5000
/** A page that never rests is still reported this often. */
const LONGEST_SILENCE_MS = 3000

/** Calls `report` whenever a recorder has news and the page has a moment to spare. */
export class QuietWatch {
  readonly #recorder: Recorder
  readonly #report: (phase: Phase) => void
  readonly #isWaiting: () => boolean
  #timer: ReturnType<typeof setTimeout> | undefined
  #reportedAt: number
  #activeAt = 0

  constructor(recorder: Recorder, report: (phase: Phase) => void, isWaiting: () => boolean = () => false) {
    this.#recorder = recorder
    this.#report = report
    this.#isWaiting = isWaiting
    this.#reportedAt = recorder.options.now()
  }

  /** Something has happened, after which more may follow. */
  noteActivity(): void {
    this.#activeAt = this.#recorder.options.now()
    this.#schedule(QUIET_MS)
  }

  #schedule(delay: number, next = (): void => this.#check()): void {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(next, delay)
  }

  #check(): void {
    const now = this.#recorder.options.now()
    const restless = Math.max(this.#recorder.lastEventAt, this.#activeAt) + QUIET_MS - now
    if (restless > 0 && now - this.#reportedAt < LONGEST_SILENCE_MS) return this.#schedule(restless)
    this.#reportedAt = now
    if (restless > 0 || document.readyState === 'loading') {
      this.#schedule(QUIET_MS)
      return this.#report('busy')
    }
    const isWaiting = (): boolean => this.#recorder.inFlight > 0 || this.#isWaiting()
    const waiting = isWaiting()
    this.#schedule(waiting ? STALLED_MS : IDLE_MS, () => this.#report(waiting && isWaiting() ? 'stalled' : 'idle'))
    this.#report(waiting ? 'busy' : 'quiet')
  }
}

/** While modules are still arriving, more of the page may be about to render. */
export function onScriptLoaded(listener: () => void): void {
  if (typeof PerformanceObserver !== 'function') return
  new PerformanceObserver((list) => {
    const entries = list.getEntries() as PerformanceResourceTiming[]
    if (entries.some(({ initiatorType, name }) => initiatorType === 'script' && !name.includes('prefetch-guard')))
      listener()
  }).observe({ type: 'resource' })
}
