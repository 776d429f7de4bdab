import { DELIBERATE_INPUT, listen } from '../probe/input.ts'
import { onScriptLoaded, QuietWatch } from '../probe/quiet.ts'
import { Recorder } from '../probe/recorder.ts'
import { getPathname, NavigationTracker, type Segment, type Route } from './navigation-tracker.ts'
import { adoptEarlyReads } from './early-reads.ts'
import type { LoadStatus, Phase } from '../../core/protocol/page.ts'
import type { Send } from './sender.ts'

export interface NavigationOptions {
  /** The id of the page's load. */
  load: string
  maxPrefetchBytes: number
  isLoading(): boolean
  onLoadShown(): void
  createSender(): Send
  getStatus(recorder: Recorder, phase: Phase): LoadStatus
  safely(work: () => void): void
}

/** Another path has other content, however long its loaders and its code take to come. */
function isUnderWay({ from, to, commits }: Route): boolean {
  return (commits.count === 0 || commits.isStillPending()) && getPathname(from) !== getPathname(to)
}

/** Records each navigation of the page, and sends it to the dev server. Nothing of a finished one is kept. */
export function followNavigations(options: NavigationOptions): NavigationTracker {
  const { safely } = options
  let count = 0
  let latest: { watch: QuietWatch; announce(): void } | undefined

  const tracker = new NavigationTracker({
    isLoading: options.isLoading,
    createSegment({ commits }) {
      const start = performance.now()
      const send = options.createSender()
      const recorder = new Recorder({
        side: 'browser',
        maxPrefetchBytes: options.maxPrefetchBytes,
        commits,
        now: () => performance.now() - start,
        onActivity: () => watch.noteActivity(),
      })
      const segment: Segment = { recorder }
      let sequence: number | undefined
      let urlChangedAt: number | undefined

      function report(phase: Phase, takeEvents = () => recorder.drain()): void {
        const { route } = segment
        if (route) {
          const { from, to, revisit } = route
          sequence ??= count += 1
          urlChangedAt ??= recorder.options.now()
          const events = takeEvents()
          adoptEarlyReads(events, urlChangedAt)
          send({
            load: `${options.load}-${sequence}`,
            url: to,
            navigation: { from, sequence, revisit, underWay: isUnderWay(route) },
            events,
            status: options.getStatus(recorder, phase),
          })
        }
      }
      const watch = new QuietWatch(
        recorder,
        (phase) => safely(() => report(phase)),
        () => !recorder.loadEnded && segment.route !== undefined && isUnderWay(segment.route),
      )
      // The router is at work when the URL changes, so the events wait for a quiet moment.
      latest = { watch, announce: () => report('busy', () => []) }
      return segment
    },
    onNavigate() {
      latest!.announce()
      latest!.watch.noteActivity()
    },
    onArrive: (isFirstLoad) => (isFirstLoad ? options.onLoadShown() : latest!.watch.noteActivity()),
  })

  listen(window, DELIBERATE_INPUT, (event) => event.isTrusted && safely(() => tracker.onInput(event)))
  listen(window, ['popstate'], () => safely(() => tracker.checkUrl({ revisit: true })))
  // Elsewhere a new URL is noticed at the next query or the next change of the document.
  const platform = Reflect.get(window, 'navigation') as EventTarget | undefined
  platform?.addEventListener?.('currententrychange', (event) =>
    safely(() => tracker.checkUrl({ revisit: Reflect.get(event, 'navigationType') === 'traverse' })),
  )
  onScriptLoaded(() => tracker.hasSegment && latest!.watch.noteActivity())
  return tracker
}
