// The parts of messages and fixes that depend on the installed library, or that several rules share.
import type { QueryFacts } from './facts/collector.ts'
import type { FetchEvent, Library } from './events.ts'
import { formatKey, shorten } from './keys/format.ts'
import { hideQuotedAnswer } from './keys/quoted-answers.ts'
import { redactError, redactText } from './keys/redact.ts'
import type { Load } from './facts/load.ts'

const LONGEST_QUOTE = 160

export const STALE_TIME = '`staleTime: 60_000`'

export const MARK_PERSONAL = "`meta: { prefetchGuard: 'personal' }`"

/** A name that the user chose, as code. */
export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', "'")}\``
}

export function listPaths(paths: readonly string[]): string {
  return paths.map(quoteName).join(', ')
}

export function advisePersonalData(
  { asksForPrefetch }: { asksForPrefetch?: boolean },
  { audience }: QueryFacts,
  { hasServer }: Load,
): string {
  if (audience !== 'personal' || !asksForPrefetch || !hasServer) return ''
  return ` Its answer is personal, so the server must ask as the visitor, with their cookie, in a page that is \`Cache-Control: private\`. Or leave it to the browser, and mark it with ${MARK_PERSONAL}.`
}

export function quoteKey(query: QueryFacts): string {
  return `\`${formatKey(query.key)}\``
}

export function quoteError(error: string, { key }: QueryFacts): string {
  return `"${shorten(redactError(hideQuotedAnswer(error), key).replace(/\s+/g, ' ').trim(), LONGEST_QUOTE).replaceAll('`', "'")}"`
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`
  const [size, unit] = bytes < 1e6 ? [bytes / 1e3, 'kB'] : [bytes / 1e6, 'MB']
  return `${Number(size.toFixed(size < 100 ? 1 : 0))} ${unit}`
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toFixed(1))} s`
}

export function getPrefetchMethod({ hasQueryMethod, major }: Library, infinite: boolean): string {
  if (major === 2) return 'prefetchQuery'
  if (hasQueryMethod) return infinite ? 'infiniteQuery' : 'query'
  return infinite ? 'prefetchInfiniteQuery' : 'prefetchQuery'
}

/** The way to read a query that makes the render wait for it, if this library has one. */
export function getSuspendingRead({ adapter, exports }: Library, infinite: boolean): string | undefined {
  const hook = infinite ? 'useSuspenseInfiniteQuery' : 'useSuspenseQuery'
  if (exports.includes(hook)) return `\`${hook}\``
  return adapter === 'vue' ? '`await suspense()`' : undefined
}

export function formatServerCheck({ exports }: Library): string {
  return exports.includes('isServer') ? 'isServer' : "typeof window === 'undefined'"
}

export function getGcTimeOption({ major }: Library): string {
  return major === 5 ? 'gcTime' : 'cacheTime'
}

export function getClientClass({ major }: Library): string {
  return major === 2 ? 'QueryCache' : 'QueryClient'
}

export function formatDefaultStaleTime({ major }: Library): string {
  return `\`new ${major === 2 ? 'QueryCache({ defaultConfig' : 'QueryClient({ defaultOptions'}: { queries: { staleTime: 60_000 } } })\``
}

/** What takes the server's state into the browser's cache. */
export function formatHydration({ adapter, exports }: Library): string {
  const component = adapter !== 'vue' && ['HydrationBoundary', 'Hydrate'].find((name) => exports.includes(name))
  return component ? `\`<${component} state={state}>\`` : '`hydrate(queryClient, state)`'
}

type Reader = Pick<FetchEvent, 'infinite' | 'staleTime' | 'keepsData' | 'site'>

/** Data that arrives without a `staleTime` is fetched again, which would only trade one finding for another. */
export function adviseStaleTime({ staleTime, keepsData }: Omit<Reader, 'infinite'>): string {
  return staleTime === undefined && !keepsData ? ` Give the hook ${STALE_TIME} too, or it fetches again on mount.` : ''
}

/** How to prefetch exactly what a hook reads, in words that hold whatever its source looks like. */
export function advisePrefetch(hook: Reader, library: Library, where = 'on the server, before the render'): string {
  const helper = hook.infinite ? 'infiniteQueryOptions' : 'queryOptions'
  const shared = library.exports.includes(helper) ? `one \`${helper}\` function` : 'one function'
  const given = library.major < 5 ? 'key and query function' : 'options'
  const catching = library.hasQueryMethod ? ', and catch its error' : ''
  return `Await \`${library.major === 2 ? 'queryCache' : 'queryClient'}.${getPrefetchMethod(library, hook.infinite)}\` ${where}${catching}. Give it the hook's own ${given}, from ${shared} that both call.${adviseStaleTime(hook)}`
}

/** The procedure that a key of tRPC's names: `[['post', 'list'], { input, type }]`. */
export function getTrpcProcedure([path, details, ...rest]: QueryFacts['key']): string | undefined {
  const isTrpcKey = Array.isArray(path) && ['query', 'infinite'].includes(Object(details).type) && rest.length === 0
  return isTrpcKey && path.every((part) => typeof part === 'string') ? redactText(path.join('.')) : undefined
}

/** tRPC makes the options itself, so there are none to share. */
function adviseTrpcPrefetch(hook: Reader, procedure: string): string {
  return `Await ${hook.infinite ? 'an infinite' : 'a'} prefetch of ${quoteName(procedure)} through tRPC's server helpers, before the render. Give it the hook's own input.${adviseStaleTime(hook)}`
}

/** How to prefetch in the app's own words, if it has a prefetch to follow. */
export function adviseByExample({ server, browser }: QueryFacts, hook: Reader, load: Load): string | undefined {
  const { routeFiles = [], library, isNavigation } = load
  const example = routeFiles.length > 0 && load.source.findExample(load.locate(hook.site), routeFiles)
  if (!example) return undefined
  const { file, call, locals, style, boundary } = example
  const suspends = isNavigation || [...server.reads, ...browser.reads].some((read) => read.suspends)
  const prefix = { awaited: 'await ', dropped: suspends ? 'void ' : 'await ', 'never-waits': '' }[style]
  const model = file === routeFiles[0] ? 'beside the prefetch that it has' : `as ${quoteName(file)} does`
  const reader = style === 'never-waits' && !suspends && getSuspendingRead(library, false)
  return [
    `In ${quoteName(routeFiles[0]!)}, add ${quoteName(prefix + call)}, ${model}.`,
    locals.length > 0 ? ` Work out ${listPaths(locals)} there as the component does.` : '',
    boundary ? ` Wrap its content in \`<${boundary}>\`.` : '',
    reader ? ` That call does not wait, so read the query with ${reader}.` : '',
    adviseStaleTime(hook),
  ].join('')
}

/** How to prefetch for a page load, which also needs a way to the browser. */
export function adviseServerPrefetch(query: QueryFacts, hook: Reader, load: Load): string {
  const { library, sendsState } = load
  if (!load.hasServer) return advisePrefetch(hook, library, "before the render, as in the route's loader")
  if (library.adapter === 'svelte')
    return `${advisePrefetch(hook, library, "in the route's `load`")} There its query function must use the \`fetch\` that \`load\` is given.`
  const sending = sendsState ? '' : ` Then pass the result of \`dehydrate\` to ${formatHydration(library)}.`
  const procedure = getTrpcProcedure(query.key)
  return (procedure ? adviseTrpcPrefetch(hook, procedure) : advisePrefetch(hook, library)) + sending
}

/** Who prefetches, at the start of a sentence. */
export function nameLoader({ hasServer }: Pick<Load, 'hasServer'>): string {
  return hasServer ? 'The server' : 'The app'
}

/** A path into a query's data. A field that the source does not spell may be a record's key, such as a user's name. */
export function quoteDataPath(path: string, { source }: Pick<Load, 'source'>): string {
  return `\`${path.replace(/(?<=\.)[^.[]+/g, (field) => (source.isSpelled([], field) ? field : '*'))}\``
}
