import type { ProbeEvent } from '../audit/events.ts'

const MOST_UNCOUNTED = 20_000

/** Returns a function that gives each fetch's end the requests that began since the end before it. */
export function countRequests(): (events: ProbeEvent[]) => void {
  if (typeof PerformanceObserver !== 'function') return () => {}
  const starts: number[] = []
  function take(entries: PerformanceEntryList): void {
    for (const { initiatorType, startTime } of entries as PerformanceResourceTiming[]) {
      const isRequest = initiatorType === 'fetch' || initiatorType === 'xmlhttprequest'
      if (isRequest && starts.length < MOST_UNCOUNTED) starts.push(startTime)
    }
  }
  const observer = new PerformanceObserver((list) => take(list.getEntries()))
  observer.observe({ type: 'resource' })
  let [underWay, busySince, previousAt] = [0, 0, 0]

  return (events) => {
    take(observer.takeRecords())
    starts.sort((a, b) => b - a)
    for (const event of events) {
      // A fetch is recorded only after its request has begun.
      if (event.type === 'fetch' && underWay++ === 0) busySince = previousAt
      previousAt = event.at
      if (event.type !== 'end') continue
      underWay -= 1
      let requests = 0
      while (starts.at(-1)! <= event.at) requests += Number(starts.pop()! >= busySince)
      if (requests > 0) event.requests = requests
    }
  }
}
