// What an answer changes on the page depends on what else arrives with it. Held back, it comes last and alone.
import { HELD_KEY_ITEM } from '../../../core/protocol/page.ts'
import { maskKey } from '../../../core/keys/mask-ids.ts'
import { redactKey } from '../../../core/keys/redact.ts'
import { snapshotKey } from '../../../core/keys/snapshot.ts'
import { isFetching, type Client, type Query } from '../../probe/library.ts'
import { isRendering } from '../../probe/pending-view.ts'

const POLL_MS = 100
/** React holds back what was suspended for up to 300 ms. */
const QUIET_POLLS = 5
/** Another query may never end. */
const MOST_POLLS = 40

const held = new Set<Query>()
let release: Promise<void> | undefined

async function waitForQuiet(clients: Set<Client>): Promise<void> {
  const isBusy = (): boolean =>
    isRendering() ||
    [...clients].flatMap((client) => client.getQueryCache().getAll()).some((one) => isFetching(one) && !held.has(one))
  for (let polls = 0, quiet = 0; polls < MOST_POLLS && quiet < QUIET_POLLS; polls += 1) {
    await new Promise((resume) => setTimeout(resume, POLL_MS))
    quiet = isBusy() ? 0 : quiet + 1
  }
}

/** Does nothing unless the route check has named the query. Its key is compared without ids and times. */
export function holdBack(query: Query, clients: Set<Client>): void {
  const wanted = sessionStorage.getItem(HELD_KEY_ITEM)
  if (!wanted || held.has(query) || wanted !== JSON.stringify(maskKey(redactKey(snapshotKey(query.queryKey))))) return
  held.add(query)
  const { fetch } = query
  query.fetch = (options, fetchOptions) => {
    const run = options?.queryFn
    if (typeof run !== 'function') return fetch.call(query, options, fetchOptions)
    async function queryFn(context: unknown): Promise<unknown> {
      const data: unknown = await (run as (context: unknown) => unknown)(context)
      await (release ??= waitForQuiet(clients))
      return data
    }
    return fetch.call(query, { ...options, queryFn }, fetchOptions)
  }
}
