import type { QueryFacts } from '../facts/collector.ts'
import { reachedBrowser, getServerOrigin } from '../facts/history.ts'
import { listPaths, MARK_PERSONAL, quoteName } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type QueryCheck, type Violation } from '../rule.ts'
import { phrase } from '../wording.ts'

function wasSent(query: QueryFacts, { clients, isTest }: Load): boolean {
  const dehydrations = clients.server.get(getServerOrigin(query)?.client ?? -1)?.dehydrations ?? []
  // A test may fill the client that it renders with, which sends nothing.
  return dehydrations.some(({ queries }) => queries?.has(query.id)) || (!isTest && reachedBrowser(query))
}

function describeLeak(query: QueryFacts, { comparison }: Load): Omit<Violation, 'site'> | undefined {
  const { fault, ownPaths } = query.compared ?? {}
  const visitor = quoteName(comparison?.visitor ?? '')

  if (fault?.kind === 'credential') {
    return {
      cause: 'credential',
      summary: phrase`${query} carries the value of the \`HttpOnly\` cookie ${quoteName(fault.cookie)} into the page, at ${listPaths(fault.paths)}.`,
      detail: 'Any script on the page can read it there, which `HttpOnly` is meant to prevent.',
      fix: phrase`Keep the cookie out of the key of ${query} and out of what its query function returns. Return only the fields that the page shows.`,
    }
  }
  if (fault?.kind === 'other-visitor') {
    return {
      cause: 'other-visitor',
      summary: phrase`The page for ${visitor} holds the answer to ${query} that belongs to ${quoteName(fault.owner)}, as ${listPaths(fault.paths)} shows.`,
      detail: 'The server keeps it from one request to the next.',
      fix: phrase`Find what outlives a request on the way to ${query}: a \`QueryClient\`, an API client with a cookie, or a cache in a module. Make it anew for each request, or key it by the visitor.`,
    }
  }
  if (query.marked) {
    return {
      cause: 'marked',
      isFinal: true,
      summary: phrase`${query} is marked \`personal\`, and the server sent it in the page.`,
      detail: [
        `Its options hold ${MARK_PERSONAL}, by which the app says that the answer is one visitor's own.`,
        ownPaths?.length ? `It differs between visitors at ${listPaths(ownPaths)}.` : '',
        comparison?.caching === 'shared'
          ? "This page's headers let a shared cache hand it to others."
          : 'Any cache that keeps this page would hand it to others.',
      ]
        .filter(Boolean)
        .join(' '),
      fix: phrase`Remove the prefetch of ${query}, and leave it to the browser. If the server needs its result, have \`shouldDehydrateQuery\` return false for it.`,
    }
  }
  if (!ownPaths || comparison?.caching !== 'shared') return undefined
  const why = ownPaths.length > 0 ? `differs between visitors at ${listPaths(ownPaths)}` : 'only signed-in visitors get'
  return {
    cause: 'cacheable',
    summary: phrase`This page's headers let a shared cache keep it, yet it holds a visitor's own answer to ${query}, which ${why}.`,
    detail: 'A CDN would hand that to whoever comes next.',
    fix: phrase`Remove the prefetch of ${query}, and leave it to the browser. Or send this page with \`Cache-Control: private\`, and without headers that tell a CDN otherwise.`,
  }
}

export const checkLeak: QueryCheck = (query, load) => {
  const leak = describeLeak(query, load)
  if (!leak || !wasSent(query, load)) return undefined
  // Data that was written with `setQueryData` has no prefetch to point at.
  return { ...leak, site: getServerOrigin(query)?.site ?? query.server.reads[0]?.site }
}

export const privateData = defineRule({
  id: 'private-data',
  severity: 'error',
  checks: { query: checkLeak },
  needsVisitors: true,
  provesPersonal: true,
})
