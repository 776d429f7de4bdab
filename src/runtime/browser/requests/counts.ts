import type { Marker, Timings } from './timings.ts'

/** Gives each fetch's end the requests that began since the end before it. */
export function countRequests({ requests }: Timings): Marker {
  let [underWay, busySince, previousAt, taken] = [0, 0, 0, 0]
  const starts: number[] = []
  return (events) => {
    starts.push(...requests.slice(taken).map(({ startTime }) => startTime))
    taken = requests.length
    starts.sort((a, b) => b - a)
    for (const event of events) {
      // A fetch is recorded only after its request has begun.
      if (event.type === 'fetch' && underWay++ === 0) busySince = previousAt
      previousAt = event.at
      if (event.type !== 'end') continue
      underWay -= 1
      while (starts.at(-1)! <= event.at) if (starts.pop()! >= busySince) event.requests = (event.requests ?? 0) + 1
    }
  }
}
