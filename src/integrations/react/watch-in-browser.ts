import * as library from '@tanstack/react-query'
import type { Problem } from '../../core/events.ts'
import { shared } from '../../runtime/probe/global.ts'
import type { Client } from '../../runtime/probe/library.ts'
import { createProbe } from '../../runtime/probe/probe.ts'
import { describeProblem } from '../../core/text.ts'
import { PageLoad } from './page-load.ts'
import type { PrefetchWarningsOptions } from './types.ts'

const OTHER_COPY = 'This client comes from another copy of @tanstack/react-query, so its queries are not checked.'

type Watch = (options: PrefetchWarningsOptions) => void

function start(): Watch {
  const loads = new WeakMap<object, PageLoad>()
  const warned = new Set<string>()
  let latest: PageLoad | undefined

  function warnOnce(kind: string, text: string): void {
    if (!warned.has(kind)) console.warn('%s', `[prefetch-guard] ${text}`)
    warned.add(kind)
  }

  const onProblem = (problem: Problem): void => warnOnce(problem.kind, describeProblem(problem))
  const probe = createProbe({ recorderFor: (cache) => loads.get(cache)?.recorder, onProblem })
  probe.watch(library, '@tanstack/react-query')

  return ({ queryClient, exemptions = [] }) => {
    const cache = queryClient.getQueryCache()
    if (!loads.has(cache)) {
      if (!latest || latest.isOver()) latest = new PageLoad(onProblem)
      latest.cache = cache
      loads.set(cache, latest)
      if (queryClient instanceof library.QueryClient) probe.adopt(queryClient as unknown as Client)
      else warnOnce('copy', OTHER_COPY)
    }
    loads.get(cache)!.exemptions = exemptions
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
