import { expect, onTestFinished, test, vi } from 'vitest'
import { Progress } from '../../../src/integrations/cli/progress.ts'

function printProgress(isTTY) {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  let written = ''
  const progress = new Progress({ isTTY, write: (text) => (written += text) })
  const count = progress.begin()
  for (const done of [1, 2]) {
    progress.say(`route ${done}`)
    count(done, 62)
    vi.advanceTimersByTime(2000)
  }
  count(62, 62)
  return written
}

test('a terminal gets a line with the time left, which goes at the end', () => {
  expect(printProgress(true)).toMatch(/2 of 62 routes, about 2 min left.*\r.\[K$/)
})

test('a log gets the routes alone', () => {
  expect(printProgress(false)).toBe('route 1\nroute 2\n')
})
