import type { ReadEvent } from '../../core/events.ts'
import {
  isSameView,
  lacksInnermostRoute,
  listPendingViews,
  showsPendingView,
  type PendingView,
} from './pending-view.ts'

/**
 * Counts a document's changes from the one that showed a route's content. A hook that renders at 0 belongs to the
 * route's first render, whichever router led there and however long its loaders took.
 */
export class Commits {
  count = 0
  readonly #isFirstLoad: boolean
  #removed: boolean
  #added = false
  #hookRendered = false
  #lacksRoute = true
  /** The new hooks' reads that the next change will commit. */
  #uncommitted: Pick<ReadEvent, 'commits'>[] = []
  #pendingViews: PendingView[] = []
  /** What renders now would have been in the first render, had a loader's fetch ended sooner. */
  isCatchingUp = false

  constructor({ isFirstLoad = false } = {}) {
    this.#isFirstLoad = this.#removed = isFirstLoad
  }

  /** A pending view has stood in for the route's content ever since the first commit. */
  get isPending(): boolean {
    return this.#pendingViews.length > 0
  }

  get hasShown(): boolean {
    return this.count > 0 && !this.isPending
  }

  take(records: MutationRecord[]): void {
    // As a page starts, tools and extensions append to its body.
    const changes = this.#isFirstLoad ? records.filter(({ target }) => target !== document.body) : records
    if (changes.length === 0) return
    if (this.count === 0 && !this.#hookRendered) {
      this.#added ||= changes.some(({ addedNodes }) => addedNodes.length > 0)
      this.#removed ||= changes.some(({ removedNodes }) => [...removedNodes].some((node) => 'tagName' in node))
      // Until content replaces content, the changes are a router's own, such as a progress bar.
      if (!this.#added || !this.#removed) return
    }
    const bringsRoute = this.#lacksRoute && !lacksInnermostRoute()
    if (bringsRoute) {
      this.#lacksRoute = false
      for (const read of this.#uncommitted) read.commits = 0
    }
    this.#uncommitted = []
    this.#pendingViews = bringsRoute || !this.hasShown ? listPendingViews() : []
    this.count += 1
  }

  /** Looks again, since a pending view that shows nothing goes with no change to the document. */
  isStillPending(): boolean {
    return !this.hasShown && showsPendingView()
  }

  /**
   * Returns a test, for when a new hook has mounted, of whether it took a pending view's place. Otherwise it came
   * beside one, such as that of a lazy devtool, and would have come no sooner without it.
   */
  markPendingViews(): () => boolean {
    const [before, lackedRoute] = [this.#pendingViews, this.#lacksRoute]
    return () => {
      if (lackedRoute) return true
      const now = listPendingViews()
      return before.some((view) => !now.some((other) => isSameView(view, other)))
    }
  }

  catchUp(): void {
    this.isCatchingUp = true
    void Promise.resolve().then(() => (this.isCatchingUp = false))
  }

  /** Once a new hook has rendered, the next change is its commit, even if that changes only text. */
  noteNewHook(read: Pick<ReadEvent, 'commits' | 'mounted'>): void {
    this.#hookRendered = true
    if (this.#lacksRoute && !read.mounted) this.#uncommitted.push(read)
  }
}
