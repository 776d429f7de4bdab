import * as v from 'valibot'
import type { Json } from '../audit/events.ts'
import { EVENTS_PER_MESSAGE, MOST_CRASHES, type LoadMessage } from '../page/protocol.ts'
import { KEY_LIMITS } from '../probe/snapshot-key.ts'

const text = (length: number) => v.pipe(v.string(), v.maxLength(length))
const list = <Item extends v.GenericSchema>(item: Item, length: number) => v.pipe(v.array(item), v.maxLength(length))

const Amount = v.pipe(v.number(), v.finite())
const Flag = v.optional(v.boolean())
const Id = text(200)
const Site = v.optional(v.object({ stack: v.optional(text(50_000)) }))
const Shape = v.optional(
  v.object({
    bytes: v.optional(Amount),
    types: v.optional(list(v.tuple([text(5000), text(200)]), 100)),
    unsendable: Flag,
    heaviest: v.optional(list(v.tuple([text(5000), Amount]), 10)),
  }),
)

/** Whether a key is within the limits to which the probe cuts it. */
function isSnapshot(key: unknown): boolean {
  let left = KEY_LIMITS.values + 1
  function fits(value: unknown, depth: number): boolean {
    if ((left -= 1) < 0 || depth > KEY_LIMITS.depth + 1) return false
    if (typeof value === 'string') return value.length <= KEY_LIMITS.text + 1
    if (typeof value !== 'object' || value === null) return true
    return Object.entries(value).every(([field, inner]) => field.length <= KEY_LIMITS.text && fits(inner, depth + 1))
  }
  return Array.isArray(key) && fits(key, 0)
}

const onClient = { client: Amount, at: Amount }
const onQuery = { ...onClient, query: Id }

const BrowserEvent = v.variant('type', [
  v.object({ type: v.literal('key'), ...onQuery, key: v.custom<Json[]>(isSnapshot) }),
  v.object({
    type: v.literal('read'),
    ...onQuery,
    site: Site,
    enabled: v.boolean(),
    suspends: v.boolean(),
    infinite: v.boolean(),
    data: v.picklist(['none', 'pages', 'other']),
    fetching: v.boolean(),
    staleTime: v.optional(Amount),
    updatedAt: Amount,
    mounted: Flag,
    commits: v.optional(Amount),
    after: v.optional(list(Id, 100)),
    keyFromResult: Flag,
  }),
  v.object({
    type: v.literal('arrive'),
    ...onQuery,
    updatedAt: Amount,
    age: Amount,
    streamed: v.boolean(),
    shape: Shape,
  }),
  v.object({
    type: v.literal('fetch'),
    ...onQuery,
    by: v.picklist(['hook', 'app', 'library', 'stream']),
    duringLoad: v.boolean(),
    site: Site,
    infinite: v.boolean(),
    staleTime: v.optional(Amount),
    code: v.optional(Amount),
    keepsData: Flag,
    retriesError: v.optional(v.picklist(['by-default', 'on-purpose'])),
    cached: v.optional(v.object({ updatedAt: Amount, initial: v.boolean(), deliberate: v.boolean() })),
  }),
  v.object({
    type: v.literal('end'),
    ...onQuery,
    updatedAt: Amount,
    error: v.optional(text(2000)),
    cancelled: Flag,
    instant: Flag,
    madeNoRequest: Flag,
    requests: v.optional(Amount),
    stalled: v.optional(Amount),
    shape: Shape,
  }),
  v.object({ type: v.literal('seed'), ...onQuery, updatedAt: Amount }),
  v.object({ type: v.picklist(['fail', 'use', 'ignore', 'personal', 'collect', 'unshown']), ...onQuery }),
  v.object({ type: v.picklist(['drop', 'invalidate']), ...onQuery, site: Site }),
  v.object({
    type: v.literal('prefetch'),
    ...onQuery,
    site: Site,
    infinite: v.boolean(),
    returnsData: v.boolean(),
    staleTime: v.optional(Amount),
    updatedAt: Amount,
  }),
  v.object({ type: v.literal('mount'), ...onClient }),
  v.object({
    type: v.literal('client'),
    ...onClient,
    library: v.object({
      adapter: v.picklist(['react', 'preact', 'solid', 'svelte', 'vue']),
      major: v.picklist([2, 3, 4, 5]),
      hasQueryMethod: v.boolean(),
      hasSerializeData: v.boolean(),
      exports: list(text(100), 100),
    }),
    site: Site,
    reused: v.boolean(),
  }),
])

const LoadMessageSchema = v.object({
  load: Id,
  request: v.optional(Id),
  url: text(100_000),
  navigation: v.optional(
    v.object({ from: text(100_000), sequence: Amount, revisit: v.boolean(), underWay: v.boolean() }),
  ),
  offset: Amount,
  events: list(BrowserEvent, EVENTS_PER_MESSAGE),
  status: v.optional(
    v.object({
      phase: v.picklist(['busy', 'stalled', 'quiet', 'idle']),
      ended: v.boolean(),
      adoptedMarkup: v.boolean(),
      restored: v.boolean(),
      overflowed: v.boolean(),
      requestStart: Amount,
      crashes: v.optional(list(text(2000), MOST_CRASHES)),
      problems: list(
        v.object({ kind: v.picklist(['fault', 'unsupported', 'unknown-adapter']), detail: text(50_000) }),
        10,
      ),
    }),
  ),
})

/** Anything on the socket can send a message, so nothing in one is trusted. */
export function parseLoadMessage(message: unknown): LoadMessage | undefined {
  const result = v.safeParse(LoadMessageSchema, message, { abortEarly: true })
  return result.success ? result.output : undefined
}
