import { addComparison } from './facts/audience.ts'
import { findIgnoreComment } from './comments.ts'
import { collect, type Facts, type QueryFacts } from './facts/collector.ts'
import { splitBySide, type Evidence } from './facts/evidence.ts'
import {
  createRouteFileList,
  exemptFailed,
  exemptForVisitor,
  exemptHandedOver,
  exemptLeftToBrowser,
  exemptLocal,
  exemptPersonal,
  exemptPrefetchedInBrowser,
} from './facts/exemptions.ts'
import { findColdFetch, reachedBrowser, findReadBeforeFetch } from './facts/history.ts'
import type { JudgeOptions } from './judgement.ts'
import { pairMismatches } from './facts/mismatches.ts'
import { getLibrary, type Load } from './facts/load.ts'
import { unusedPrefetch } from './rules/unused-prefetch.ts'
import { isIgnored } from './settings.ts'
import { NO_SOURCE } from './source-answers.ts'
import { findKeyPairs } from './facts/key-pairs.ts'

function createIsNeeded(evidence: Evidence, facts: Facts, keyPairs: Load['keyPairs']): Load['isNeeded'] {
  return (query, fetch) => {
    if (keyPairs.has(query) || query.server.reads.some(({ enabled }) => enabled)) return true
    const read = findReadBeforeFetch(query, fetch)
    // SvelteKit apps disable every query on the server, so there the hook's first state in the browser tells.
    const isSvelte = facts.clients.browser.get(fetch.client)?.library.adapter === 'svelte'
    if (isSvelte && query.server.reads.length > 0) return read === query.browser.reads[0]
    if (evidence.kind === 'page' || read?.after) return false
    if (evidence.kind === 'test' || !evidence.firstCommitOnly) return true
    const client = facts.clients.browser.get(fetch.client)
    // Other adapters subscribe while they render, so their first commit cannot be told from later ones.
    const isTellable = client?.library.adapter === 'react' || client?.library.adapter === 'preact'
    return !isTellable || (read?.order ?? 0) < (client.mount?.order ?? Infinity)
  }
}

/** The app has said that this prefetch is for later, so it is not the one that a hook missed. */
function isKeptForLater(query: QueryFacts, { settings, locate, commentsIn }: JudgeOptions): boolean {
  if (isIgnored(query, unusedPrefetch.id, settings)) return true
  return query.server.prefetches.some(
    ({ site }) => commentsIn && findIgnoreComment(unusedPrefetch.id, locate(site), commentsIn),
  )
}

/** Works out what the rules may know about a page load or a test. */
export function describeLoad(evidence: Evidence, { source = NO_SOURCE, ...options }: JudgeOptions): Load {
  const facts = collect(splitBySide(evidence))
  const queries = [...facts.queries.values()]
  const isTest = evidence.kind === 'test'
  addComparison(facts, options.comparison)
  const context = { ...facts, ...options, source }
  const listFiles = createRouteFileList(context)
  for (const query of queries) {
    query.exemption = exemptFailed(query, !isTest && !options.settled) ?? exemptPersonal(query, context)
    if (!isTest) query.exemption ??= exemptLocal(query) ?? exemptPrefetchedInBrowser(query, context)
    if (findColdFetch(query)) query.exemption = exemptHandedOver(query, context)
    if (evidence.kind === 'page')
      query.exemption ??= exemptForVisitor(query, context, listFiles) ?? exemptLeftToBrowser(query, context, listFiles)
  }
  const keyPairs = findKeyPairs(queries, options.locate)
  const isNeeded = createIsNeeded(evidence, facts, keyPairs)
  const intended = pairMismatches({ ...facts, keyPairs, isNeeded }, (prefetch) => isKeptForLater(prefetch, options))
  const hydrates = queries.some(reachedBrowser)
  const dehydrates = [...facts.clients.server.values()].some(({ dehydrations }) => dehydrations.length > 0)
  return {
    ...facts,
    ...options,
    source,
    library: getLibrary(facts),
    isNeeded,
    isTest,
    isNavigation: false,
    hasServer:
      !isTest ||
      dehydrates ||
      evidence.events.some(({ type }) => type === 'arrive') ||
      queries.some(({ server }) => server.reads.length > 0),
    sawServerRender: evidence.kind === 'page',
    hydrates,
    sendsState: hydrates || dehydrates || evidence.kind !== 'page',
    keyPairs,
    intended,
    misdirected: new Set(intended.values()),
    reportedFetches: new Set(),
  }
}
