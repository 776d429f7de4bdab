// A hook whose key changes with each render drops every answer unread, and that answer causes the next render.
import { KEYS_IN_A_LOOP } from '../../core/keys/limits.ts'
import type { Context, Hook } from './context.ts'
import type { Query } from './library.ts'
import type { Recorder } from './recorder.ts'

const MOST_SUSPENDED = 16

/** A component that suspends before it has mounted gets a new hook for each try, so those are known by their stacks. */
interface Suspended {
  latest: Hook[]
  looping: Set<string | undefined>
}

const suspended = new WeakMap<Recorder, Suspended>()

/** A loop's first rounds tell its whole story. The rest are left out, so that the page can settle. */
export function isLooping(hook: Hook, recorder: Recorder): boolean {
  const looping = suspended.get(recorder)?.looping
  return (
    (hook.fetched?.round ?? 0) >= KEYS_IN_A_LOOP || (!!looping?.size && !hook.mounted && looping.has(hook.site?.stack))
  )
}

/** Notes a hook's fetch of a query with no data. Returns the query whose answer the hook dropped for it, if any. */
export function noteKey(context: Context, hook: Hook, query: Query, recorder: Recorder): Query | undefined {
  const isUnread = ({ fetched }: Hook): boolean =>
    fetched !== undefined && fetched.query !== query && context.queries.get(fetched.query)?.justLoaded === true
  const startsAnew = hook.options?.suspense === true && !hook.mounted
  if (startsAnew && !suspended.has(recorder)) suspended.set(recorder, { latest: [], looping: new Set() })
  const tries = startsAnew ? suspended.get(recorder) : undefined
  const before = (tries?.latest ?? [hook]).findLast(
    (other) => isUnread(other) && (other === hook || other.site?.stack === hook.site?.stack),
  )?.fetched
  hook.fetched = { query, round: before ? before.round + 1 : 0 }
  if (tries) tries.latest = [...tries.latest.slice(1 - MOST_SUSPENDED), hook]
  if (hook.fetched.round >= KEYS_IN_A_LOOP) tries?.looping.add(hook.site?.stack)
  return before?.query
}
