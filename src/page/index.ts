// The browser's half of a page audit: it records the load, sends it to the dev server and shows the answer.
import type { ViteHotContext } from 'vite/types/hot.d.ts'
import type { ProbeEvent, Problem } from '../audit/events.ts'
import {
  CHANNEL,
  EVENTS_PER_MESSAGE,
  TIMING_NAME,
  VIEW_SYMBOL,
  type LoadMessage,
  type LoadStatus,
  type PageConfig,
} from './protocol.ts'
import { PROBE_SYMBOL, shared } from '../probe/global.ts'
import type { PageView } from '../overlay/view.ts'
import { createOverlay } from '../overlay/overlay.ts'
import { followBrowserLoad, navigationEntry } from '../probe/browser-load.ts'
import { faultOf } from '../probe/context.ts'
import { createProbe, type Probe } from '../probe/probe.ts'
import { watchMarkup } from './adopted-markup.ts'

/** Filled in when the dev server loads this module. */
declare const __PAGE_CONFIG__: PageConfig

function withStack(event: ProbeEvent): ProbeEvent {
  return 'site' in event && event.site ? { ...event, site: { stack: event.site.stack } } : event
}

function start(hot: ViteHotContext, config: PageConfig): Probe {
  const navigation = navigationEntry()
  const address = new URL(navigation?.name.startsWith('http') ? navigation.name : location.href)
  const load = Math.random().toString(36).slice(2)
  const request = navigation?.serverTiming?.findLast(({ name }) => name === TIMING_NAME)?.description
  const adoptedMarkup = watchMarkup()
  const problems = new Map<Problem['kind'], Problem>()
  const overlay = config.overlay ? createOverlay(config.overlay.position, config.editorUrl) : undefined
  const recorder = followBrowserLoad(config.maxPrefetchBytes, (phase) => safely(() => send(phase)))
  let offset = 0
  let connected = true

  function onProblem(problem: Problem): void {
    if (problems.has(problem.kind)) return
    problems.set(problem.kind, problem)
    if (problem.kind === 'fault') console.warn('[prefetch-guard]', problem.detail)
  }

  function safely(work: () => void): void {
    try {
      work()
    } catch (error) {
      onProblem(faultOf(error))
    }
  }

  function send(phase: LoadStatus['phase']): void {
    const unsent = recorder.drain().map(withStack)
    const status: LoadStatus = {
      phase,
      ended: recorder.loadEnded,
      adoptedMarkup: adoptedMarkup(),
      restored: navigation?.type === 'back_forward' && navigation.transferSize === 0,
      overflowed: recorder.overflowed,
      requestStart: navigation?.requestStart ?? 0,
      problems: [...problems.values()],
    }
    do {
      const events = unsent.splice(0, EVENTS_PER_MESSAGE)
      const message: LoadMessage = {
        load,
        request,
        url: address.pathname + address.search,
        offset,
        events,
        status: unsent.length > 0 ? undefined : status,
      }
      if (connected) hot.send(CHANNEL.load, message)
      offset += events.length
    } while (unsent.length > 0)
  }

  function onEdit(): void {
    recorder.loadEnded = true
    safely(() => overlay?.markOutOfDate())
  }

  hot.on(CHANNEL.view, (view: PageView) => {
    Reflect.set(globalThis, Symbol.for(VIEW_SYMBOL), view)
    safely(() => overlay?.show(view))
  })
  hot.on(CHANNEL.edit, onEdit)
  hot.on('vite:beforeUpdate', () => (recorder.loadEnded = true))
  hot.on('vite:ws:disconnect', () => (connected = false))
  // At once, so that the report stops showing this URL's previous load as settled.
  safely(() => send('busy'))

  return createProbe({ recorderFor: () => recorder, onProblem })
}

// A web worker may import the query library too.
if (import.meta.hot && typeof document === 'object') {
  const { hot } = import.meta
  try {
    shared(PROBE_SYMBOL.app, () => start(hot, __PAGE_CONFIG__))
  } catch (error) {
    console.warn('[prefetch-guard] This page is not checked, because the plugin could not start.', error)
  }
}
