import { expect, test } from 'vitest'
import { pickOtherTimeZone } from '../../../src/check/browser/time-zone.ts'

test("the browser's time zone has another name than the server's, and the same clock", () => {
  const [timeZone, now] = [pickOtherTimeZone(), new Date()]
  expect([undefined, new Intl.DateTimeFormat().resolvedOptions().timeZone]).not.toContain(timeZone)
  expect(now.toLocaleString('en', { timeZone })).toBe(now.toLocaleString('en'))
})
