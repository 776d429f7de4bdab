// The route check puts this in a page ahead of the app. It keeps the load's queries, to replay them or hold one back.
import type { QueryEvent, QueryKey } from '../../../core/events.ts'
import { isFromThisRequest } from '../../../core/facts/evidence.ts'
import type { Client, Query } from '../../probe/library.ts'
import { snapshotKey } from '../../../core/keys/snapshot.ts'
import { INJECTED_SCRIPT_SYMBOL, type InjectedScript } from '../../probe/injected-script.ts'
import { holdsSecret } from '../../../core/visitors/digest.ts'
import type { SentQuery, Questions, Run, Secret } from '../../../core/visitors/replay.ts'
import { holdBack } from './hold-back.ts'
import { isolateClient } from './isolate-client.ts'
import { forEachText, fingerprint } from './print.ts'
import { isRead, type Outgoing } from './reads.ts'
import { runnableOptions, runQuery } from './run-query.ts'
import { stopRequests } from './stop-requests.ts'

const MOST_RUN = 300

interface Watched {
  query: Query
  /** An older one may have come from storage. */
  sent?: { data: unknown; isFromThisRequest: boolean }
  replaced: boolean
  /** The app runs its function for this visitor. One that it holds back is not ours to run. */
  isLive: boolean
  hung?: boolean
  mayWrite?: boolean
}

const watched = new Map<string, Watched>()
const clients = new Set<Client>()
const requests = { isOffline: false, stopped: 0 }

function noteEvent(event: QueryEvent, query: Query): void {
  const entry = watched.get(event.query) ?? { query, replaced: false, isLive: false }
  watched.set(event.query, Object.assign(entry, { query }))
  if (event.type === 'arrive' && !entry.sent?.isFromThisRequest)
    Object.assign(entry, { sent: { data: query.state.data, isFromThisRequest: isFromThisRequest(event) } })
  const isOwnFetch = event.type === 'fetch' && event.by !== 'stream'
  entry.isLive ||= isOwnFetch || (event.type === 'read' && event.enabled)
  entry.replaced ||= isOwnFetch
  if (event.type === 'read') holdBack(query, clients)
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

function mayRepeat(request: Outgoing): boolean {
  if (requests.isOffline) return false
  const keys = [...watched.values()].map(({ query }) => query.queryKey as QueryKey)
  if (isRead(request, keys)) return true
  requests.stopped += 1
  return false
}

/** A run during which a request was stopped is `stopped`, since its function may have caught the error. */
async function replay(entry: Watched, salt: number, signal: AbortSignal): Promise<Run> {
  if (entry.mayWrite) return 'stopped'
  if (entry.hung || signal.aborted) return 'unknown'
  const { query } = entry
  const { stopped } = requests
  const client = [...clients].find((each) => each.getQueryCache().get(query.queryHash) === query)
  const run = await runQuery(query, client, salt, signal)
  entry.hung = signal.aborted
  return requests.stopped > stopped && !entry.hung ? 'stopped' : run
}

const injected: Questions & Omit<InjectedScript, 'isReplaying'> & { isReplaying: boolean } = {
  isReplaying: false,
  noteClient: (client) => void clients.add(client),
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

  async runAll({ salt, timeoutMs, only, isOffline = false }) {
    injected.isReplaying = true
    requests.isOffline = isOffline
    // A new stand-in for each round, so that no run is answered from an earlier one's data.
    clients.forEach(isolateClient)
    const runnable = [...watched].filter(
      ([id, { query, isLive }]) => isLive && runnableOptions(query) && (only?.includes(id) ?? true),
    )
    let signal = AbortSignal.timeout(timeoutMs)
    const runs = await Promise.all(
      runnable.map(([, entry], index) => (index < MOST_RUN ? replay(entry, salt, signal) : ('unknown' as Run))),
    )
    // Only a run by itself shows whose request was stopped, since queries share batches and wait for tokens.
    signal = AbortSignal.timeout(timeoutMs)
    for (const [index, [, entry]] of runnable.entries()) {
      if (runs[index] !== 'stopped') continue
      runs[index] = await replay(entry, salt, signal)
      entry.mayWrite = runs[index] === 'stopped'
    }
    return JSON.stringify(runnable.map(([id], index) => [id, runs[index]]))
  },
}

stopRequests(() => (injected.isReplaying ? mayRepeat : undefined))
Reflect.defineProperty(globalThis, Symbol.for(INJECTED_SCRIPT_SYMBOL), { value: injected })
