import { isSlowOnServer } from '../facts/prefetch-cost.ts'
import { hasMissedDeadline } from '../facts/exemptions.ts'
import { getServerOrigin, wasStreamed } from '../facts/history.ts'
import { getSuspendingRead } from '../phrases.ts'
import { defineRule, type QueryCheck } from '../rule.ts'
import { phrase } from '../wording.ts'

const checkStreamedRead: QueryCheck = (query, load) => {
  if (!wasStreamed(query)) return undefined
  // A hook that only the browser renders has no server render to disagree with.
  const { reads } = load.sawServerRender ? query.server : query.browser
  const read = reads.find(
    ({ enabled, suspends, data, site }) =>
      enabled && !suspends && data === 'none' && !load.source.isUnrendered(load.locate(site)),
  )
  if (!read || hasMissedDeadline(query, load)) return undefined
  const waiting = getSuspendingRead(load.library, read.infinite)
  return {
    site: read.site,
    related: { label: 'Prefetched at', site: getServerOrigin(query)?.site },
    summary: phrase`${query} was sent while pending, and this hook does not wait for it. The HTML ships without the data, and hydration fails whenever the stream arrives first.`,
    fix: waiting
      ? phrase`Read ${query} with ${waiting} inside \`<Suspense>\`${isSlowOnServer(query, load) ? '' : ', or `await` its prefetch'}.`
      : phrase`Put \`await\` before the prefetch of ${query}.`,
  }
}

export const streamedWithoutSuspense = defineRule({
  id: 'streamed-without-suspense',
  severity: 'warn',
  checks: { delivery: checkStreamedRead },
})
