import { locateCall } from '../call-path.ts'
import { getSentBytes } from '../facts/prefetch-cost.ts'
import type { QueryFacts } from '../facts/collector.ts'
import { NO_COST } from '../facts/cost.ts'
import { getDeliveries, getServerOrigin } from '../facts/history.ts'
import { formatLocation } from '../places/locations.ts'
import { formatBytes, plural, quoteDataPath } from '../phrases.ts'
import { defineRule, type PageCheck, type QueryCheck } from '../rule.ts'
import { nameQueryFunction, phrase } from '../wording.ts'

const checkQuerySize: QueryCheck = (query, load) => {
  const origin = getServerOrigin(query)
  const limit = load.settings.maxPrefetchBytes
  const { bytes = 0, heaviest = [] } = getDeliveries(query)[0]?.shape ?? {}
  if (!origin || bytes <= limit || !load.hasServer) return undefined
  const fields = heaviest.map(([path, size]) => `${quoteDataPath(path, load)} (${formatBytes(size)})`).join(', ')
  return {
    site: origin.site,
    cost: { ...NO_COST, bytes },
    summary: phrase`${query} adds ${formatBytes(bytes)} of JSON to the page, past the limit of ${formatBytes(limit)}, and hydration waits for all of it.`,
    detail: fields && `The heaviest fields: ${fields}.`,
    fix: phrase`Return only what the page shows from the ${nameQueryFunction(query)}, or page through it. \`select\` does not help, because it runs after the data is sent.`,
  }
}

const sumSentBytes = (queries: QueryFacts[]): number => queries.reduce((total, query) => total + getSentBytes(query), 0)

const checkPageSize: PageCheck = (queries, load) => {
  const { settings } = load
  const total = sumSentBytes(queries)
  if (
    !load.hasServer ||
    total <= settings.maxPageBytes ||
    queries.some((query) => getSentBytes(query) > settings.maxPrefetchBytes)
  )
    return []
  const byCall = new Map<string, QueryFacts[]>()
  for (const query of queries.filter((one) => getServerOrigin(one) && getSentBytes(one) > 0)) {
    const { location } = locateCall(getServerOrigin(query)!.site, load)
    const call = location ? formatLocation(location) : ''
    if (!byCall.has(call)) byCall.set(call, [])
    byCall.get(call)!.push(query)
  }
  const [heaviest] = [...byCall.values()].sort((a, b) => sumSentBytes(b) - sumSentBytes(a))
  if (!heaviest) return []
  const query = heaviest.reduce((largest, next) => (getSentBytes(next) > getSentBytes(largest) ? next : largest))
  return [
    {
      query,
      site: getServerOrigin(query)!.site,
      cause: 'page-total',
      cost: { ...NO_COST, bytes: total },
      summary: `This page's queries add ${formatBytes(total)} of JSON to it, past the limit of ${formatBytes(settings.maxPageBytes)}, and hydration waits for all of it.`,
      detail: phrase`This call sends the most: ${formatBytes(sumSentBytes(heaviest))} in ${plural(heaviest.length, 'query', 'queries')}, of which ${query} is the largest.`,
      fix: 'Return only what the page shows from these query functions, or show fewer items at first. `select` does not help, because it runs after the data is sent.',
    },
  ]
}

export const oversizedPrefetch = defineRule({
  id: 'oversized-prefetch',
  severity: 'warn',
  checks: { delivery: checkQuerySize, page: checkPageSize },
})
