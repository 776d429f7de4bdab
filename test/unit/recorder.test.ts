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
