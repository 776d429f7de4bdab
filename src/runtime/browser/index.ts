// The browser's half of a page audit: it records the load, sends it to the dev server and shows the answer.
import type { Problem } from '../../core/events.ts'
import { createOverlay } from '../overlay/overlay.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { followBrowserLoad, navigationEntry } from './browser-load.ts'
import { toProblem } from '../probe/context.ts'
import { PROBE_SYMBOL, shared } from '../probe/global.ts'
import { createProbe, type Probe } from '../probe/probe.ts'
import type { Recorder } from '../probe/recorder.ts'
import { watchMarkup } from './adopted-markup.ts'
import { createArrivalWatch } from './arrivals.ts'
import { watchCrashes } from './crashes.ts'
import { followNavigations } from './navigations.ts'
import {
  CHANNEL,
  FLUSH_SYMBOL,
  NAVIGATION_SYMBOL,
  TIMING_NAME,
  VIEW_SYMBOL,
  type LoadStatus,
  type PageChannel,
  type PageConfig,
  type Phase,
} from '../../core/protocol/page.ts'
import { watchRequests } from './requests/index.ts'
import { watchRequestOwners } from './requests/owners.ts'
import { connect } from './sender.ts'

function start(channel: PageChannel, config: PageConfig): Probe {
  const navigation = navigationEntry()
  const address = new URL(navigation?.name.startsWith('http') ? navigation.name : location.href)
  const load = Math.random().toString(36).slice(2)
  const request = navigation?.serverTiming?.findLast(({ name }) => name === TIMING_NAME)?.description
  const adoptedMarkup = watchMarkup()
  const crashes = watchCrashes()
  const problems = new Map<Problem['kind'], Problem>()
  const overlay = config.overlay ? createOverlay(config.overlay.position, config.editorUrl, channel) : undefined
  const markRequests = watchRequests()
  const { createSender, isAnswered } = connect(channel)
  const send = createSender()
  const { maxPrefetchBytes } = config
  // First, so that it hears of an input while the load still lasts.
  const tracker = followNavigations({
    load,
    maxPrefetchBytes,
    isLoading: () => !recorder.hasEnded(),
    onLoadShown: () => recorder.options.onActivity?.(),
    createSender,
    getStatus,
    safely,
  })
  const recorder = followBrowserLoad(maxPrefetchBytes, (phase) => safely(() => report(phase)), tracker.forLoad)
  const views: { load?: PageView; navigation?: PageView } = {}

  function onProblem(problem: Problem): void {
    if (problems.has(problem.kind)) return
    problems.set(problem.kind, problem)
    if (problem.kind === 'fault') console.warn('[prefetch-guard]', problem.detail)
  }

  function safely(work: () => void): void {
    try {
      work()
    } catch (error) {
      onProblem(toProblem(error))
    }
  }

  function getStatus({ loadEnded, overflowed }: Recorder, phase: Phase): LoadStatus {
    return {
      phase,
      ended: loadEnded,
      adoptedMarkup: adoptedMarkup(),
      restored: navigation?.type === 'back_forward' && navigation.transferSize === 0,
      overflowed,
      isPending: !loadEnded && tracker.forLoad.commits!()!.isStillPending(),
      requestStart: navigation?.requestStart ?? 0,
      problems: [...problems.values()],
      crashes,
    }
  }

  function report(phase: Phase): void {
    const events = recorder.drain()
    markRequests(events)
    send({ load, request, url: address.pathname + address.search, events, status: getStatus(recorder, phase) })
  }

  function endForEdit(): void {
    recorder.loadEnded = true
    tracker.end()
  }

  channel.on(CHANNEL.view, (view: PageView) => {
    if (view.from === undefined) views.load = view
    else if (view.sequence >= (views.navigation?.sequence ?? 0)) views.navigation = view
    safely(() => overlay?.show(view))
  })
  channel.on(CHANNEL.edit, () => {
    endForEdit()
    safely(() => overlay?.markOutOfDate())
  })
  channel.beforeUpdate?.(endForEdit)
  for (const [name, symbol] of [
    ['load', VIEW_SYMBOL],
    ['navigation', NAVIGATION_SYMBOL],
  ] as const) {
    const isCurrent = (): boolean => isAnswered() && recorder.journal.isSealed && !tracker.hasNews
    // A view that does not tell of all that has happened is not the last.
    const get = (): PageView | undefined =>
      views[name] && (isCurrent() ? views[name] : { ...views[name], settled: false, stalled: false })
    Reflect.defineProperty(globalThis, Symbol.for(symbol), { get })
  }
  Reflect.set(globalThis, Symbol.for(FLUSH_SYMBOL), () => safely(() => report('busy')))
  // At once, so that the report stops showing this URL's previous load as settled.
  safely(() => report('busy'))

  return createProbe({
    recorderFor: () => recorder,
    onProblem,
    requests: watchRequestOwners(),
    watchArrival: createArrivalWatch(safely),
  })
}

/** Starts once, however often it is called. */
export function startPage(openChannel: () => PageChannel, config: PageConfig): void {
  // A web worker may import the query library too.
  if (typeof document !== 'object') return
  try {
    shared(PROBE_SYMBOL.app, () => start(openChannel(), config))
  } catch (error) {
    console.warn('[prefetch-guard] This page is not checked, because the plugin could not start.', error)
  }
}
