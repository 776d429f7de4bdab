// The route check puts this in a page ahead of the app. It keeps the load's queries, to give a second opinion on them.
import type { QueryEvent } from '../../audit/events.ts'
import { isFromThisRequest } from '../../audit/facts/evidence.ts'
import type { Client, Query } from '../../probe/library.ts'
import { snapshotKey } from '../../probe/snapshot-key.ts'
import { WITNESS_SYMBOL, type Witness } from '../../probe/witness.ts'
import { holdsSecret } from '../digest.ts'
import type { Holding, Questions, Run, Secret } from '../opinion.ts'
import { fence } from './fence.ts'
import { forEachText, printOf } from './print.ts'
import { runnableOptions, runQuery } from './run-query.ts'

const MOST_RUN = 300

interface Watched {
  query: Query
  /** An older one may have come from storage. */
  sent?: { data: unknown; isFromThisRequest: boolean }
  replaced: boolean
  /** The app runs its function for this visitor. One that it holds back is not ours to run. */
  isLive: boolean
  hung?: boolean
}

const watched = new Map<string, Watched>()
const clients = new Map<Client, Client | undefined>()

function noteEvent(event: QueryEvent, query: Query): void {
  const entry = watched.get(event.query) ?? { query, replaced: false, isLive: false }
  watched.set(event.query, Object.assign(entry, { query }))
  if (event.type === 'arrive' && !entry.sent?.isFromThisRequest)
    Object.assign(entry, { sent: { data: query.state.data, isFromThisRequest: isFromThisRequest(event) } })
  const isOwnFetch = event.type === 'fetch' && event.by !== 'stream'
  entry.isLive ||= isOwnFetch || (event.type === 'read' && event.enabled)
  entry.replaced ||= isOwnFetch
}

function credentialIn({ query, sent }: Watched, secrets: Secret[], salt: number): Holding['credential'] {
  let found: Holding['credential']
  if (!sent || secrets.length === 0) return undefined
  for (const place of ['data', 'key']) {
    forEachText(place === 'data' ? sent.data : query.queryKey, salt, (text, steps) => {
      const secret = found ? undefined : secrets.find((each) => holdsSecret(text, each, salt))
      if (secret) found = { cookie: secret.name, steps: place === 'data' ? [...steps] : undefined }
    })
  }
  return found
}

function standInFor({ queryHash }: Query): Client | undefined {
  return [...clients].find(([client]) => client.getQueryCache().get(queryHash))?.[1]
}

const witness: Questions & Omit<Witness, 'isAsking'> & { isAsking: boolean } = {
  isAsking: false,
  noteClient: (client) => void (clients.has(client) || clients.set(client, undefined)),
  noteEvent,

  holdings({ salt, secrets }) {
    const used = [...watched].filter(([, { sent, isLive }]) => sent || isLive)
    const holdings = used.map(([id, entry]): Holding => {
      const { query, sent, replaced } = entry
      return {
        query: id,
        key: snapshotKey(query.queryKey),
        wasSent: sent !== undefined,
        sent: sent && printOf(sent.data, salt),
        // A fetch that invalidation or polling started is no event.
        replaced: replaced || query.state.data !== sent?.data,
        credential: credentialIn(entry, secrets, salt),
      }
    })
    return JSON.stringify(holdings)
  },

  async runAll({ salt, patienceMs }) {
    witness.isAsking = true
    // A new stand-in for each round, so that no run is answered from an earlier one's data.
    for (const client of clients.keys()) clients.set(client, fence(client))
    const signal = AbortSignal.timeout(patienceMs)
    const runnable = [...watched].filter(([, { query, isLive }]) => isLive && runnableOptions(query))
    const runs = runnable.map(async ([id, entry], index): Promise<[string, Run]> => {
      if (entry.hung || index >= MOST_RUN) return [id, 'unknown']
      const run = await runQuery(entry.query, standInFor(entry.query), salt, signal)
      entry.hung = signal.aborted
      return [id, run]
    })
    return JSON.stringify(await Promise.all(runs))
  },
}

Reflect.defineProperty(globalThis, Symbol.for(WITNESS_SYMBOL), { value: witness })
