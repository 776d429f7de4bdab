// The route check puts this in a page ahead of the app. It keeps the load's queries, to replay them.
import type { QueryEvent } from '../../../core/events.ts'
import { isFromThisRequest } from '../../../core/facts/evidence.ts'
import type { Client, Query } from '../../probe/library.ts'
import { snapshotKey } from '../../../core/keys/snapshot.ts'
import { INJECTED_SCRIPT_SYMBOL, type InjectedScript } from '../../probe/injected-script.ts'
import { holdsSecret } from '../../../core/visitors/digest.ts'
import type { SentQuery, Questions, Run, Secret } from '../../../core/visitors/replay.ts'
import { isolateClient } from './isolate-client.ts'
import { forEachText, fingerprint } from './print.ts'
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

function credentialIn({ query, sent }: Watched, secrets: Secret[], salt: number): SentQuery['credential'] {
  let found: SentQuery['credential']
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

const injected: Questions & Omit<InjectedScript, 'isReplaying'> & { isReplaying: boolean } = {
  isReplaying: false,
  noteClient: (client) => void (clients.has(client) || clients.set(client, undefined)),
  noteEvent,

  sentQueries({ salt, secrets }) {
    const used = [...watched].filter(([, { sent, isLive }]) => sent || isLive)
    const sentQueries = used.map(([id, entry]): SentQuery => {
      const { query, sent, replaced } = entry
      return {
        query: id,
        key: snapshotKey(query.queryKey),
        wasSent: sent !== undefined,
        sent: sent && fingerprint(sent.data, salt),
        // A fetch that invalidation or polling started is no event.
        replaced: replaced || query.state.data !== sent?.data,
        credential: credentialIn(entry, secrets, salt),
      }
    })
    return JSON.stringify(sentQueries)
  },

  async runAll({ salt, timeoutMs }) {
    injected.isReplaying = true
    // A new stand-in for each round, so that no run is answered from an earlier one's data.
    for (const client of clients.keys()) clients.set(client, isolateClient(client))
    const signal = AbortSignal.timeout(timeoutMs)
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

Reflect.defineProperty(globalThis, Symbol.for(INJECTED_SCRIPT_SYMBOL), { value: injected })
