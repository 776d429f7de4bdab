import { expect, test } from 'vitest'
import { ServerRequest } from '../../../src/dev-server/server-request.ts'

const batch = (events, more = false) => ({ events, more, watched: true, overflowed: false })
const caughtUp = (request, worker) =>
  new Promise((done) => request.catchUp([worker], () => done([...request.events()])))

test("a worker's batches are all in before anyone goes on, in the order in which they asked", async () => {
  const request = new ServerRequest('/', undefined)
  const batches = [batch([1], true), batch([2]), batch([3])]
  const worker = { collect: async () => batches.shift() }
  expect(await Promise.all([caughtUp(request, worker), caughtUp(request, worker)])).toEqual([
    [1, 2],
    [1, 2, 3],
  ])
  expect(request).toMatchObject({ complete: true, watched: true })
})

test('a request that ran elsewhere is not watched, and one whose worker does not answer is not complete', async () => {
  const request = new ServerRequest('/', undefined)
  await caughtUp(request, { collect: async () => undefined })
  expect(request).toMatchObject({ complete: true, watched: false })
  await caughtUp(request, { collect: () => Promise.reject() })
  expect(request.complete).toBe(false)
})
