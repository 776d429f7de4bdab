import { currentAddress } from './address.ts'
import { Commits } from './commits.ts'
import type { Recorder, RecorderOptions } from './recorder.ts'

/** A stretch of a page's life after its load. It starts with an input, since some routers load before the URL changes. */
export interface Leg {
  recorder: Recorder
  /** Absent until the URL changes, which makes the leg a navigation. */
  route?: Route
}

export interface Route {
  from: string
  to: string
  /** The browser's back or forward led here. */
  revisit: boolean
  commits: Commits
}

export interface TrailOptions {
  isLoading(): boolean
  createLeg(options: Pick<RecorderOptions, 'commits'>): Leg
  onNavigate?(leg: Leg): void
  /** The route's content has shown. */
  onArrive?(): void
}

/** A router's loaders make far fewer. */
const MOST_QUERIES_AHEAD = 2000

export const pathOf = (route: string): string => route.replace(/\/?(\?.*)?$/, '')

/** One press sends several events, and a link may act on the first of them. */
function continuesPress({ type, detail }: Event & { detail?: unknown }): boolean {
  return type === 'mousedown' || type === 'touchstart' || (type === 'click' && Number(detail) > 0)
}

/** Follows a page from route to route by what the platform shows: the URL, input and the document's changes. */
export class Trail {
  readonly #options: TrailOptions
  readonly #observer = new MutationObserver((records) => this.#update(records))
  readonly #loadCommits = new Commits({ isFirstLoad: true })
  #url = currentAddress().route
  #leg: Leg | undefined

  constructor(options: TrailOptions) {
    this.#options = options
    this.#observer.observe(document.body ?? document, { childList: true, characterData: true, subtree: true })
  }

  /** What the recorder of the page's load needs in order to hand over to this trail. */
  readonly forLoad: Pick<RecorderOptions, 'next' | 'commits'> = {
    next: () => {
      this.checkUrl()
      if (!this.#leg?.route && (this.#leg?.recorder.queryCount ?? 0) > MOST_QUERIES_AHEAD) this.end()
      return this.#current().recorder
    },
    commits: () => this.#upToDate(this.#loadCommits),
  }

  get isOnLeg(): boolean {
    return this.#leg !== undefined
  }

  checkUrl({ revisit = false } = {}): void {
    const from = this.#url
    const to = currentAddress().route
    if (from === to) return
    this.#url = to
    if (this.#options.isLoading()) return
    const route = this.#leg?.route
    // A redirect, or a router that tidies the query string, is still the same navigation.
    if (route && !revisit && (route.commits.count === 0 || pathOf(route.to) === pathOf(to))) route.to = to
    else {
      if (route) this.end()
      this.#current().route = { from, to, revisit, commits: new Commits() }
    }
    this.#options.onNavigate?.(this.#leg!)
  }

  onInput(event: Event): void {
    this.#update()
    if (!(this.#leg?.route && continuesPress(event))) this.end()
  }

  /** Ends the current leg, if it is the one given. Its fetches still report how they end. */
  end(leg = this.#leg, { quietly = false } = {}): void {
    if (!leg || leg !== this.#leg) return
    this.#leg = undefined
    leg.recorder.loadEnded = true
    if (leg.route && !quietly) leg.recorder.options.onActivity?.()
  }

  stop(): void {
    this.#update()
    this.#observer.disconnect()
  }

  #current(): Leg {
    if (this.#leg) return this.#leg
    const leg: Leg = this.#options.createLeg({ commits: () => leg.route && this.#upToDate(leg.route.commits) })
    return (this.#leg = leg)
  }

  #upToDate(commits: Commits): Commits {
    this.#update()
    return commits
  }

  #update(records = this.#observer.takeRecords()): void {
    this.checkUrl()
    if (records.length === 0) return
    if (this.#options.isLoading()) return this.#loadCommits.take(records)
    const commits = this.#leg?.route?.commits
    const before = commits?.count
    commits?.take(records)
    if (before === 0 && commits!.count > 0) this.#options.onArrive?.()
  }
}
