import { currentAddress } from './address.ts'
import { Commits } from '../probe/commits.ts'
import type { Recorder, RecorderOptions } from '../probe/recorder.ts'

/** A part of a page's life after its load. It starts with an input, since some routers load before the URL changes. */
export interface Segment {
  recorder: Recorder
  /** Absent until the URL changes, which makes the segment a navigation. */
  route?: Route
}

export interface Route {
  from: string
  to: string
  /** The browser's back or forward led here. */
  revisit: boolean
  commits: Commits
}

export interface NavigationTrackerOptions {
  isLoading(): boolean
  createSegment(options: Pick<RecorderOptions, 'commits'>): Segment
  onNavigate?(segment: Segment): void
  /** The route's content has shown. */
  onArrive?(isFirstLoad: boolean): void
}

/** A router's loaders make far fewer. */
const MOST_QUERIES_AHEAD = 2000

export const getPathname = (route: string): string => route.replace(/\/?(\?.*)?$/, '')

/** One press sends several events, and a link may act on the first of them. */
function continuesPress({ type, detail }: Event & { detail?: unknown }): boolean {
  return type === 'mousedown' || type === 'touchstart' || (type === 'click' && Number(detail) > 0)
}

/** Follows a page from route to route by what the platform shows: the URL, input and the document's changes. */
export class NavigationTracker {
  readonly #options: NavigationTrackerOptions
  readonly #observer = new MutationObserver((records) => this.#update(records))
  readonly #loadCommits = new Commits({ isFirstLoad: true })
  #url = currentAddress().route
  #segment: Segment | undefined

  constructor(options: NavigationTrackerOptions) {
    this.#options = options
    this.#observer.observe(document.body ?? document, { childList: true, characterData: true, subtree: true })
  }

  /** What the recorder of the page's load needs in order to hand over to this tracker. */
  readonly forLoad: Pick<RecorderOptions, 'next' | 'commits'> = {
    next: () => {
      this.checkUrl()
      if (!this.#segment?.route && (this.#segment?.recorder.queryCount ?? 0) > MOST_QUERIES_AHEAD) this.end()
      return this.#current().recorder
    },
    commits: () => this.#upToDate(this.#loadCommits),
  }

  /** The current navigation has events that it has not reported. */
  get hasNews(): boolean {
    return this.#segment?.route !== undefined && !this.#segment.recorder.journal.isSealed
  }

  get hasSegment(): boolean {
    return this.#segment !== undefined
  }

  checkUrl({ revisit = false } = {}): void {
    const from = this.#url
    const to = currentAddress().route
    if (from === to) return
    this.#url = to
    if (this.#options.isLoading()) return
    const route = this.#segment?.route
    // A redirect, or a router that tidies the query string, is still the same navigation.
    if (route && !revisit && (!route.commits.hasShown || getPathname(route.to) === getPathname(to))) route.to = to
    else {
      if (route) this.end()
      this.#current().route = { from, to, revisit, commits: new Commits() }
    }
    this.#options.onNavigate?.(this.#segment!)
  }

  onInput(event: Event): void {
    this.#update()
    if (!(this.#segment?.route && continuesPress(event))) this.end()
  }

  /** Ends the current segment. Its fetches still report how they end. */
  end(): void {
    const segment = this.#segment
    if (!segment) return
    this.#segment = undefined
    segment.recorder.loadEnded = true
    if (segment.route) segment.recorder.options.onActivity?.()
  }

  stop(): void {
    this.#update()
    this.#observer.disconnect()
  }

  #current(): Segment {
    if (this.#segment) return this.#segment
    const segment: Segment = this.#options.createSegment({
      commits: () => segment.route && this.#upToDate(segment.route.commits),
    })
    return (this.#segment = segment)
  }

  #upToDate(commits: Commits): Commits {
    this.#update()
    return commits
  }

  #update(records = this.#observer.takeRecords()): void {
    this.checkUrl()
    if (records.length === 0) return
    const commits = this.#options.isLoading() ? this.#loadCommits : this.#segment?.route?.commits
    if (!commits) return
    const hadShown = commits.hasShown
    commits.take(records)
    if (!hadShown && commits.hasShown) this.#options.onArrive?.(commits === this.#loadCommits)
  }
}
