import { QueryClient, QueryObserver } from '@tanstack/react-query'
import type { ProbeEvent, Problem } from '../audit/events.ts'
import { judge } from '../audit/judge.ts'
import { DEFAULT_SETTINGS } from '../audit/settings.ts'
import { followBrowserLoad } from '../probe/browser-load.ts'
import { faultOf } from '../probe/context.ts'
import { shared } from '../probe/global.ts'
import type { Client } from '../probe/library.ts'
import { createProbe } from '../probe/probe.ts'
import { snapshotKey } from '../probe/snapshot-key.ts'
import { describeProblem } from '../report/text.ts'
import { locateByName, printFindings } from './console-report.ts'
import type { PrefetchWarningsOptions } from './types.ts'

type Watch = (options: PrefetchWarningsOptions) => void

function start(): Watch {
  const page = location.pathname
  const watched = new WeakSet<object>()
  const events: ProbeEvent[] = []
  const said = new Set<string>()
  const isNews = (name: string): boolean => !said.has(name) && Boolean(said.add(name))
  let exemptions: NonNullable<PrefetchWarningsOptions['exemptions']> = []

  function onProblem(problem: Problem): void {
    if (isNews(problem.kind)) console.warn('%s', `[prefetch-guard] ${describeProblem(problem)}`)
  }

  function report(): void {
    for (const event of recorder.drain()) events.push(event)
    if (recorder.overflowed) throw new Error('This load has too many events to judge.')
    const settings = { ...DEFAULT_SETTINGS, ignore: exemptions.map((prefix) => ({ queryKey: snapshotKey(prefix) })) }
    const { findings } = judge(
      { kind: 'browser', events, firstCommitOnly: false },
      { settings, locate: locateByName, settled: true },
    )
    const fresh = findings.filter(({ rule, queryKey }) => isNews(JSON.stringify([rule, queryKey])))
    if (fresh.length > 0) printFindings(fresh, page)
  }

  // A table cannot be withdrawn, so it waits until lazy components have had time to read their prefetches.
  const recorder = followBrowserLoad(DEFAULT_SETTINGS.maxPrefetchBytes, (phase) => {
    try {
      if (phase === 'idle' || phase === 'stalled') report()
    } catch (error) {
      onProblem(faultOf(error))
    }
  })
  const probe = createProbe({ recorderFor: (cache) => (watched.has(cache) ? recorder : undefined), onProblem })
  probe.watch({ QueryClient, QueryObserver }, '@tanstack/react-query')

  return (options) => {
    exemptions = options.exemptions ?? []
    const cache = options.queryClient.getQueryCache()
    if (watched.has(cache)) return
    watched.add(cache)
    if (options.queryClient instanceof QueryClient) probe.adopt(options.queryClient as unknown as Client)
    else if (isNews('copy'))
      console.warn(
        '[prefetch-guard] This client comes from another copy of @tanstack/react-query, so its queries are not checked.',
      )
  }
}

export function watchInBrowser(options: PrefetchWarningsOptions): void {
  if (typeof options?.queryClient?.getQueryCache !== 'function')
    throw new TypeError('usePrefetchWarnings needs { queryClient }.')
  const { exemptions = [] } = options
  if (!Array.isArray(exemptions) || !exemptions.every(Array.isArray)) {
    throw new TypeError("usePrefetchWarnings: exemptions must be an array of query keys, such as [['account']].")
  }
  shared('vite-plugin-prefetch-guard:hook', start)(options)
}
