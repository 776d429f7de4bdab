import { adviseByCost } from '../advice.ts'
import { locateCall } from '../call-path.ts'
import type { Ordered, QueryFacts } from '../facts/collector.ts'
import { getFetchCost } from '../facts/cost.ts'
import type { FetchEvent, Library, Site } from '../events.ts'
import {
  findColdFetch,
  findRenderError,
  findServerError,
  findStrayPrefetch,
  hasOnlyFailed,
  hasUnsentError,
  getDeliveries,
  isLoadFetch,
  reachedBrowser,
  getServerOrigin,
  findCacheReset,
  wasPrefetched,
} from '../facts/history.ts'
import { formatLocation, type Location } from '../places/locations.ts'
import { getGcTimeOption, formatHydration, nameLoader, quoteError, quoteName, adviseStaleTime } from '../phrases.ts'
import { isTestClient, type Load } from '../facts/load.ts'
import { defineRule, type QueryCheck, type Violation } from '../rule.ts'
import { nameQueryFunction, phrase, type Text } from '../wording.ts'
import { missingPrefetch } from './missing-prefetch.ts'

/** `summary` completes "The server prefetched this key, but …". */
type Loss = Omit<Violation, 'site'>

function describeEviction(query: QueryFacts, load: Load, when: string): Loss {
  const option = getGcTimeOption(load.library)
  return {
    cause: 'garbage-collected',
    summary: `its \`${option}\` ran out ${when}`,
    fix: isTestClient(findColdFetch(query)!, load)
      ? phrase`Give ${query} \`${option}: 60_000\` in its own options.`
      : phrase`Remove the short \`${option}\` from ${query} and from the client's defaults, or raise it to \`${option}: 60_000\`.`,
  }
}

/** React discards a first render that suspends, and with it a client that was made in that render. */
function checkRecreatedClient(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Loss | undefined {
  const fetches = query.browser.fetches.filter(isLoadFetch)
  const [first] = [...getDeliveries(query), ...fetches].sort((a, b) => a.order - b.order)
  const discarded = load.clients.browser.get((first ?? fetch).client)
  if (!discarded || discarded.mount || fetches.every(({ client }) => client === discarded.client)) return undefined
  const fix =
    "Create the browser's client once, outside React: `browserClient ??= new QueryClient()`. The server still needs a new one for each request."
  return {
    cause: 'client-recreated',
    related: { label: 'Client created at', site: discarded.site },
    summary: 'the first render suspended and React threw its `QueryClient` away, which can repeat without end',
    fix: phrase`${fix} Hydrate that client, and it keeps ${query}.`,
    sharedFix: fix,
  }
}

function checkLostInBrowser(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Loss | undefined {
  const own = getDeliveries(query).filter(({ client }) => client === fetch.client)
  if (own.some(({ order }) => order < fetch.order)) return describeEviction(query, load, 'before the hook mounted')
  if (own.length === 0) return undefined
  return {
    cause: 'read-before-hydration',
    summary: 'a hook read it before it was hydrated',
    fix: phrase`Move ${formatHydration(load.library)} ahead of every component that reads ${query}. A query that already exists is hydrated only after the render.`,
  }
}

/** The app and the page each dehydrate a client, and one state takes the other's place, as under one prop's name. */
function checkOverwrittenState(query: QueryFacts, load: Load): Loss | undefined {
  const client = getServerOrigin(query)?.client ?? -1
  const own = load.clients.server.get(client)?.dehydrations.findLast(({ queries }) => queries?.has(query.id))
  if (!own || reachedBrowser(query)) return undefined
  const other = [...load.clients.server.values()]
    .filter((one) => one.client !== client)
    .find(
      (one) =>
        (one.dehydrations.length > 0 && sendsAny(one.client, load)) || one.dehydrations.at(-1)?.queries?.size === 0,
    )
    ?.dehydrations.at(-1)
  if (!other) return undefined
  const [lost, kept] = [own, other].map(({ site }) => {
    const [location] = load.locate(site)
    return location ? `at ${quoteName(formatLocation(location))}` : 'by a package'
  })
  const fix = `Hydrate both the state taken ${lost} and the one taken ${kept}. If they travel under one name, one overwrites the other, so give each its own. Or prefetch into one client, and dehydrate it once.`
  return {
    cause: 'not-hydrated',
    related: { label: 'The other state is taken at', site: other.site },
    summary: `the state that holds it, taken ${lost}, was never hydrated. Another client's state was taken ${kept}, and may have replaced it`,
    fix,
  }
}

function describeNotHydrated(query: QueryFacts, load: Load): Loss {
  const fix = `Hydrate the browser's client with ${formatHydration(load.library)} ahead of the page, where \`state\` is the server's \`dehydrate(queryClient)\`.`
  return {
    cause: 'not-hydrated',
    summary: 'nothing hydrated it into the client that the hook uses',
    fix: phrase`${fix} That carries ${query} across.`,
    sharedFix: fix,
  }
}

function describeHandBuiltState(query: QueryFacts): Loss {
  return {
    cause: 'not-dehydrated',
    summary: 'the state that was built from its client left it out',
    fix: phrase`Add ${query} to that state, or take the whole state with \`dehydrate(queryClient)\`.`,
  }
}

function sendsAny(client: number, { queries }: Load): boolean {
  return [...queries.values()].some((other) => getServerOrigin(other)?.client === client && reachedBrowser(other))
}

function describeNotDehydrated(query: QueryFacts, load: Load, everDehydrated: boolean): Loss {
  const cause = 'not-dehydrated'
  if (everDehydrated) {
    return {
      cause,
      summary: '`dehydrate` left it out',
      fix: phrase`Let \`shouldDehydrateQuery\` return true for ${query}, and keep the query in the cache until \`dehydrate\` has run.`,
    }
  }
  const fix = `Call \`dehydrate(queryClient)\` on the client that prefetched, and pass the result to ${formatHydration(load.library)}.`
  return {
    cause,
    summary: 'its client was never dehydrated',
    fix: phrase`${fix} That carries ${query} across.`,
    sharedFix: fix,
  }
}

/** The relative of the prefetch that rejects when it fails. */
function getThrowingMethod({ hasQueryMethod }: Library, infinite: boolean): string {
  if (hasQueryMethod) return infinite ? 'infiniteQuery' : 'query'
  return infinite ? 'fetchInfiniteQuery' : 'fetchQuery'
}

function describeFailure(query: QueryFacts, error: string, { library, hasServer }: Load): Loss {
  const swallowing = library.major > 2 && query.server.prefetches.find(({ returnsData }) => !returnsData)
  const hint = swallowing
    ? ` This call swallows such errors, and \`queryClient.${getThrowingMethod(library, swallowing.infinite)}\` throws them.`
    : ''
  return {
    cause: 'failed',
    summary: `the prefetch failed with ${quoteError(error, query)}`,
    fix: phrase`Make the ${nameQueryFunction(query)} work ${hasServer ? 'on the server, which has no relative URLs, browser cookies or `window`' : 'where it is prefetched'}.${hint}`,
  }
}

function adviseAwait(query: QueryFacts, site: Site | undefined, load: Load): Text {
  const { helpers } = locateCall(site, load)
  // An `await` in the helper would make every page wait.
  if (helpers && load.source.getWait(helpers) === 'dropped')
    return phrase`The helper that this goes through does not wait. Await the client's own prefetch of ${query} here, so that it ends before \`dehydrate\` runs.`
  return phrase`Put \`await\` before the prefetch of ${query}, so that it ends before \`dehydrate\` runs.`
}

function describeUnsentError(query: QueryFacts, error: string): Loss {
  return {
    cause: 'not-dehydrated',
    summary: `it failed with ${quoteError(error, query)}. The HTML shows that error, and \`dehydrate\` left it out`,
    fix: phrase`Have \`shouldDehydrateQuery\` return true for ${query} when its status is \`'error'\`, so that the browser starts from the same state. Or answer with data in place of the error.`,
  }
}

/** Next.js runs these beside the page, which does not wait for them. */
function isOnlyForMetadata({ server }: QueryFacts, { locate }: Load): boolean {
  const isMetadata = ({ name }: Location): boolean => name === 'generateMetadata' || name === 'generateViewport'
  return server.prefetches.length > 0 && server.prefetches.every(({ site }) => locate(site).some(isMetadata))
}

function describeMetadataFetch(query: QueryFacts, load: Load): Loss {
  return {
    cause: 'only-in-metadata',
    summary: 'only for its metadata, and the page took its state without it',
    fixAt: 'route',
    fix: adviseByCost(
      missingPrefetch.id,
      query,
      load,
      phrase`Keep this call, and await a prefetch of ${query} in the page too, before its state is taken. On one client, the two share a request.`,
    ),
  }
}

/** Returns nothing if the data was sent. */
function checkLostOnServer(query: QueryFacts, load: Load): Loss | undefined {
  const origin = getServerOrigin(query)
  // A state that was cached or built by hand shows only as the server's render takes it in.
  if (!origin || (query.server.prefetches.length === 0 && query.server.arrivals.length > 0)) return undefined
  const own = <Event extends { client: number }>(events: Event[]): Event[] =>
    events.filter(({ client }) => client === origin.client)
  const all = load.clients.server.get(origin.client)?.dehydrations ?? []
  const inSight = all.filter(({ queries }) => queries)
  const dehydrations = inSight.length > 0 ? inSight : all
  const sent = reachedBrowser(query) || inSight.some(({ queries }) => queries!.has(query.id))
  const end = own(query.server.ends).at(-1)
  const readyAt = own(query.server.fetches).length > 0 ? (end?.order ?? Infinity) : origin.order
  // A state can be built with `dehydrateQuery`, which only the arrival of the client's other queries shows.
  const byHand = !sent && all.length === 0 && sendsAny(origin.client, load)
  const takenAt = byHand ? own(query.server.reads)[0]?.order : dehydrations.at(-1)?.order

  // No `await` would help one that fails.
  const error = getDeliveries(query).length === 0 ? findServerError(query, origin.client) : undefined
  if (error !== undefined) {
    const isTheAnswer = hasUnsentError(query) && hasOnlyFailed(query.browser)
    return isTheAnswer ? describeUnsentError(query, error) : describeFailure(query, error, load)
  }
  if (!sent && isOnlyForMetadata(query, load)) return describeMetadataFetch(query, load)
  if (!sent && (takenAt === undefined ? readyAt === Infinity : takenAt < readyAt)) {
    return {
      cause: 'not-awaited',
      summary: 'the prefetch had not finished when the state was taken',
      fix: adviseByCost(missingPrefetch.id, query, load, adviseAwait(query, origin.site, load)),
    }
  }
  if (sent) return undefined
  if (own(query.server.evictions).some(({ order }) => order < (takenAt ?? Infinity))) {
    return describeEviction(query, load, 'before the state was taken')
  }
  // With the dehydration out of sight, other queries' arrival shows that the browser does hydrate.
  if (inSight.length === 0 && all.length > 0 && !load.hydrates) return undefined
  return byHand ? describeHandBuiltState(query) : describeNotDehydrated(query, load, all.length > 0)
}

function checkRemoved(query: QueryFacts, load: Load): Violation | undefined {
  const { reset, fetch } = findCacheReset(query, 'drop', load) ?? {}
  if (!reset) return undefined
  return {
    site: reset.site,
    related: { label: 'Prefetched at', site: getServerOrigin(query)?.site },
    cause: 'removed',
    cost: getFetchCost(query.browser, fetch),
    summary: phrase`${nameLoader(load)} ${load.hasServer ? 'sent' : 'prefetched'} ${query}, but this call dropped it as the page started. The browser had to fetch it again.`,
    fix: 'Make this call only when the data has really become wrong, such as when the user changes, and not on the first run. Or limit it to the keys that need it.',
  }
}

function checkLateBoundary(query: QueryFacts, { source, locate, routeFiles = [] }: Load): Loss | undefined {
  const from = source.findLateBoundary(locate(getServerOrigin(query)?.site), routeFiles.slice(0, 1))
  return (
    from && {
      from,
      cause: 'read-before-hydration',
      summary: 'this boundary has no children, and comes after the hook that reads it',
      fix: phrase`Put the components that read ${query} inside this boundary, or move it ahead of them.`,
    }
  )
}

function checkOtherClient(query: QueryFacts, fetch: Ordered<FetchEvent>, load: Load): Violation | undefined {
  // A navigation's loaders stand for the server.
  const prefetch = load.isTest
    ? undefined
    : findStrayPrefetch(query, query[load.isNavigation ? 'server' : 'browser'].prefetches, load)
  if (!prefetch || fetch.cached) return undefined
  return {
    site: prefetch.site,
    related: { label: 'Read at', site: fetch.site },
    cause: 'other-client',
    cost: getFetchCost(query.browser, fetch),
    summary: phrase`This call prefetched ${query} on a client that no provider holds, so the hook had to fetch it again.`,
    fix: "Make this call on the provider's own client. Create that once in the browser, and share it.",
  }
}

const checkLoss: QueryCheck = (query, load) => {
  const fetch = findColdFetch(query)
  if (!fetch) return checkRemoved(query, load)
  if (!wasPrefetched(query)) return checkOtherClient(query, fetch, load)
  if (findRenderError(query) !== undefined) return undefined
  const loss =
    checkLostOnServer(query, load) ??
    checkRecreatedClient(query, fetch, load) ??
    (query.browser.evictions.length === 0 ? checkLateBoundary(query, load) : undefined) ??
    checkLostInBrowser(query, fetch, load) ??
    checkOverwrittenState(query, load) ??
    describeNotHydrated(query, load)
  const advice = adviseStaleTime(fetch)
  const origin = getServerOrigin(query)
  return {
    site: origin ? origin.site : fetch.site,
    related: origin && { label: 'Read at', site: fetch.site },
    cost: getFetchCost(query.browser, fetch),
    ...loss,
    summary: phrase`${nameLoader(load)} prefetched ${query}, but ${loss.summary}.`,
    detail: 'The browser had to fetch it again.',
    fix: [loss.fix, advice],
    sharedFix: loss.sharedFix && loss.sharedFix + advice,
  }
}

export const lostPrefetch = defineRule({
  id: 'lost-prefetch',
  severity: 'error',
  checks: { pairing: checkLoss, navigation: checkOtherClient },
  priority: 2,
  reportsFetch: true,
  asksForPrefetch: true,
  causes: { 'not-awaited': { fix: 'await-prefetch' }, 'not-hydrated': { fix: 'lift-boundary' } },
})
