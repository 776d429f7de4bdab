// The parts of messages and fixes that depend on the installed library, or that several rules share.
import type { QueryFacts } from './collector.ts'
import type { FetchEvent, Json, Library } from './events.ts'
import { formatKey } from './keys/format.ts'
import { redactKey } from './keys/redact.ts'
import type { Load } from './rule.ts'

export const STALE_TIME = '`staleTime: 60_000`'

export function keyOf(query: QueryFacts): string {
  return `\`${formatKey(query.key)}\``
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`
  const [size, unit] = bytes < 1e6 ? [bytes / 1e3, 'kB'] : [bytes / 1e6, 'MB']
  return `${Number(size.toFixed(size < 100 ? 1 : 0))} ${unit}`
}

function firstText(value: Json): string | undefined {
  if (typeof value === 'string') return value
  return typeof value === 'object' && value !== null ? Object.values(value).map(firstText).find(Boolean) : undefined
}

/** A variable name for the query's options, such as `postListQuery` for `['post-list']`. */
function optionsName(query: QueryFacts): string {
  const words = firstText(redactKey(query.key))
    ?.slice(0, 40)
    .match(/[A-Za-z]+/g)
    ?.slice(-3) ?? ['page']
  const name = words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join('')
  return `${name[0]!.toLowerCase()}${name.slice(1)}Query`
}

export function prefetchMethod({ hasQueryMethod }: Library, infinite: boolean): string {
  if (hasQueryMethod) return infinite ? 'infiniteQuery' : 'query'
  return infinite ? 'prefetchInfiniteQuery' : 'prefetchQuery'
}

export function gcTimeOption({ major }: Library): string {
  return major === 5 ? 'gcTime' : 'cacheTime'
}

/** What takes the server's state into the browser's cache. */
export function hydrator({ adapter, major }: Library): string {
  if (adapter !== 'react') return '`hydrate(queryClient, state)`'
  return major === 5 ? '`<HydrationBoundary state={state}>`' : '`<Hydrate state={state}>`'
}

/** Data that arrives without a `staleTime` is fetched again, which would only trade one finding for another. */
export function staleTimeAdvice(fetch: Pick<FetchEvent, 'staleTime'> | undefined): string {
  return fetch && fetch.staleTime === undefined ? ` Give the hook ${STALE_TIME} too, or it fetches again on mount.` : ''
}

/** How to prefetch exactly what a hook reads, so that the two cannot drift apart. */
export function prefetchRecipe(
  query: QueryFacts,
  hook: Pick<FetchEvent, 'infinite' | 'staleTime'>,
  load: Load,
): string {
  const { library } = load
  const method = `await queryClient.${prefetchMethod(library, hook.infinite)}`
  const key = formatKey(query.key)
  const sending = load.sendsState ? '' : ` Then pass \`dehydrate(queryClient)\` to ${hydrator(library)}.`
  if (library.major < 5) {
    return `Call \`${method}(${key}, queryFn)\` on the server before \`dehydrate\`, and build that key and the hook's with one function.${staleTimeAdvice(hook)}${sending}`
  }
  const name = optionsName(query)
  const paging = hook.infinite ? ', initialPageParam, getNextPageParam' : ''
  const staleTime = hook.staleTime === undefined ? ', staleTime: 60_000' : ''
  const options = `${hook.infinite ? 'infiniteQueryOptions' : 'queryOptions'}({ queryKey: ${key}, queryFn${paging}${staleTime} })`
  return `Call \`${method}(${name})\` on the server before the render, with the same options that the hook uses: \`const ${name} = ${options}\`.${sending}`
}
