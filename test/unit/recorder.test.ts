import fc from 'fast-check'
import { expect, test } from 'vitest'
import { MOST_EVENTS, Recorder } from '../../src/probe/recorder.ts'

test('past its limit, a recorder stops and says so', () => {
  const recorder = new Recorder({ side: 'server', maxPrefetchBytes: 1, now: () => 0 })
  const client = recorder.addClient({}, { type: 'client' })
  const use = (id) => recorder.record(client, { queryHash: String(id), queryKey: [id] }, { type: 'use' })
  // Each query takes two events: its key and its use.
  for (let id = 0; id < MOST_EVENTS / 2; id += 1) use(id)
  expect(recorder.overflowed).toBe(false)
  expect([use('one more'), recorder.overflowed]).toEqual([false, true])
})

const maybe = (value) => fc.option(value, { nil: undefined })
const rarely = fc.nat(4).map((roll) => roll === 0)
const mostly = (usual, ...others) => fc.constantFrom(usual, usual, usual, ...others)
const [site, number] = [maybe(fc.record({ stack: fc.constantFrom('a', 'b') })), maybe(fc.nat(9))]
const updatedAt = mostly(0, 7)
const drafts = (type, fields = {}) => fc.record({ type: fc.constant(type), ...fields })
const DRAFT = fc.oneof(
  drafts('prefetch', { site, infinite: rarely, returnsData: fc.boolean(), staleTime: number, updatedAt }),
  drafts('fetch', {
    by: mostly('app', 'hook', 'stream'),
    duringLoad: mostly(true, false),
    infinite: fc.constant(false),
  }),
  drafts('end', { updatedAt, error: mostly(undefined, 'No'), instant: maybe(fc.constant(true)), requests: number }),
  drafts('arrive', { updatedAt, age: fc.nat(9), streamed: rarely }),
  drafts('read', {
    site,
    enabled: mostly(true, false),
    suspends: fc.boolean(),
    infinite: rarely,
    data: mostly('other', 'none', 'pages'),
    fetching: rarely,
    staleTime: number,
    updatedAt,
    mounted: maybe(fc.boolean()),
    commits: number,
  }),
  drafts('fail'),
)
const STEP = fc.record({ draft: DRAFT, id: fc.nat(2), client: mostly(0, 1), next: mostly('', 'seal', 'drain') })

test('the events that records give back are the steps that they took in, whenever they are asked', () => {
  const property = fc.property(fc.array(STEP, { maxLength: 40, size: 'max' }), (steps) => {
    let at = 0
    const recorder = new Recorder({ side: 'server', maxPrefetchBytes: 100, now: () => at })
    const clients = [0, 1].map(() => recorder.addClient({}, { type: 'client' }))
    const [expected, events, known] = [[], [], new Set()]
    for (const { draft, id, client, next } of steps) {
      const common = { query: String(id), client, at: (at += 1) }
      const query = { queryHash: String(id), queryKey: [id], options: {}, state: { data: 'x'.repeat(at) } }
      recorder.record(clients[client], query, { ...draft })
      if (!known.has(id) && known.add(id)) expected.push({ type: 'key', key: [id], ...common })
      const hasData = draft.type === 'arrive' || (draft.type === 'end' && !draft.error)
      const shape = hasData ? { bytes: at + 2, types: [] } : undefined
      expected.push({ ...draft, ...common, shape, code: draft.type === 'fetch' ? 0 : undefined })
      if (next) events.push(...(recorder[next]() ?? []))
    }
    expect([...events, ...recorder.drain()].filter(({ type }) => type !== 'client')).toEqual(expected)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test("a sound query's life makes no event until one is asked for", () => {
  const recorder = new Recorder({ side: 'server', now: () => 0 })
  const client = recorder.addClient({}, { type: 'client' })
  const query = { queryHash: 'a', queryKey: ['a'], options: {}, state: { data: 1 } }
  const life = [
    { type: 'prefetch', updatedAt: 0 },
    { type: 'fetch', by: 'app', duringLoad: true },
    { type: 'end', updatedAt: 5 },
    { type: 'read', enabled: true, data: 'other', updatedAt: 5 },
  ]
  for (const draft of life) recorder.record(client, query, draft)
  recorder.seal()
  const types = (events) => events.map(({ type }) => type)
  expect(types(recorder.journal.unusual())).toEqual(['client'])
  expect(types(recorder.drain())).toEqual(['client', 'key', ...types(life)])
})

test('a step that cannot be sealed gives up no data', () => {
  const siteSealer = () => () => {
    throw new Error('Broken')
  }
  const recorder = new Recorder({ side: 'server', now: () => 0, siteSealer })
  const client = recorder.addClient({}, { type: 'client' })
  const query = { queryHash: 'a', queryKey: ['a'], options: {}, state: { data: 'secret' } }
  recorder.record(client, query, { type: 'prefetch', updatedAt: 0, site: {} })
  recorder.record(client, query, { type: 'end', updatedAt: 5 })
  expect(() => recorder.seal()).toThrow('Broken')
  recorder.record(client, query, { type: 'read', enabled: true, data: 'other', updatedAt: 5 })
  expect(recorder.drain()).toMatchObject([{ type: 'read' }])
})
