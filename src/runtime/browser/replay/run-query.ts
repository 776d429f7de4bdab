import { resolveOption, type Client, type Observer, type Options, type Query } from '../../probe/library.ts'
import type { Run } from '../../../core/visitors/replay.ts'
import { fingerprint } from './print.ts'

interface RunnableOptions extends Options {
  queryFn: (context: object) => unknown
  initialPageParam?: unknown
  getNextPageParam?: unknown
}

/** A hook's own options go first, since the query keeps those of whoever used it last, which may be a loader. */
export function runnableOptions(query: Query & { observers?: Observer[] }): RunnableOptions | undefined {
  const hooks = (query.observers ?? []).map(({ options }) => options)
  return [...hooks.filter(({ enabled }) => resolveOption(enabled, query) !== false), query.options].find(
    (options): options is RunnableOptions => typeof Object(options).queryFn === 'function',
  )
}

async function callQueryFunction(query: Query, client: Client | undefined, signal: AbortSignal): Promise<unknown> {
  const { queryFn, meta, initialPageParam, getNextPageParam } = runnableOptions(query)!
  const context = { client, queryKey: query.queryKey, meta, signal }
  if (!getNextPageParam) return queryFn(context)
  const pageParam = Object(query.state.data).pageParams?.[0] ?? initialPageParam
  return { pages: [await queryFn({ ...context, pageParam, direction: 'forward' })], pageParams: [] }
}

/** Runs a query's function outside the cache, until `signal` ends the wait. */
export function runQuery(query: Query, client: Client | undefined, salt: number, signal: AbortSignal): Promise<Run> {
  return new Promise((resolve) => {
    signal.addEventListener('abort', () => resolve('unknown'))
    callQueryFunction(query, client, signal).then(
      (answer) => {
        const print = answer === undefined ? undefined : fingerprint(answer, salt)
        resolve(print === undefined ? 'unknown' : { print })
      },
      () => resolve('failed'),
    )
  })
}
