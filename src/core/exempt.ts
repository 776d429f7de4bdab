// Every fetch that a hook started is a finding, or is listed with the reason why it is none.
import { locateCall } from './call-path.ts'
import type { QueryFacts } from './facts/collector.ts'
import { isLoadFetch } from './facts/history.ts'
import type { Audit } from './finding.ts'
import type { Judgement } from './judgement.ts'
import { formatKey } from './keys/format.ts'
import { redactKey } from './keys/redact.ts'

const MOST_LISTED = 1000

function explain(query: QueryFacts, { load, ignored }: Judgement): string {
  if (ignored.has(query) || query.optedOut) return 'It is ignored by a comment, its `meta` or the `ignore` option.'
  if (query.exemption) return query.exemption
  const fetch = query.browser.fetches.find(isLoadFetch)!
  if (fetch.cached) return 'It had data, and refreshed it.'
  const reads = query.browser.reads.filter(({ order }) => order < fetch.order)
  const read = reads.find(({ enabled }) => enabled)
  const earlier = load.queries.get(read?.after?.at(-1) ?? '')
  if (earlier) return `It waited for \`${formatKey(earlier.key)}\`, which is no finding.`
  if (load.isNeeded(query, fetch)) return 'Its rule is off, or the app itself emptied the cache.'
  if (read?.mounted || [...query.server.reads, ...reads].some(({ enabled }) => !enabled))
    return 'Its hook was enabled, or got this key, after the first render.'
  return load.sawServerRender ? 'The server never rendered its hook.' : 'Its hook mounted after the first render.'
}

export function listExemptFetches(judgement: Judgement): Audit['exempt'] {
  const { load, subjects } = judgement
  const reported = new Set(subjects.values())
  const exempt = [...load.queries.values()]
    .filter((query) => query.browser.fetches.some(isLoadFetch))
    .filter((query) => !reported.has(query) && !load.reportedFetches.has(query.id))
    .slice(0, MOST_LISTED)
    .map((query) => ({
      queryKey: redactKey(query.key),
      location: locateCall(query.browser.fetches.find(isLoadFetch)!.site, load).location,
      reason: explain(query, judgement),
    }))
  return exempt.length > 0 ? exempt : undefined
}
