import { expect, test } from 'vitest'
import { MOST_EVENTS, Recorder } from '../../../src/runtime/probe/recorder.ts'

test('past its limit, a recorder stops and says so', () => {
  const recorder = new Recorder({ side: 'server', maxPrefetchBytes: 1, now: () => 0 })
  const client = recorder.addClient({}, { type: 'client' })
  const use = (id) =>
    recorder.record(client, { queryHash: String(id), queryKey: [id], options: {}, state: {} }, { type: 'use' })
  // Each query takes two events: its key and its use.
  for (let id = 0; id < MOST_EVENTS / 2; id += 1) use(id)
  expect(recorder.overflowed).toBe(false)
  expect([use('one more'), recorder.overflowed]).toEqual([false, true])
})

test('an event that cannot be sealed gives up no data', () => {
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
