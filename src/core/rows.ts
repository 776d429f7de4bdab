import type { QueryFacts } from './facts/collector.ts'
import { NO_COST } from './facts/cost.ts'
import type { Json } from './events.ts'
import { isContainer } from './keys/match.ts'
import type { Locate } from './places/locations.ts'
import { formatDuration } from './phrases.ts'
import type { Violation } from './rule.ts'
import { getHookId } from './facts/key-pairs.ts'

export interface Row {
  query: QueryFacts
  violation: Violation
  startedAt: number
}

/** A key's first text, less its ids, which names the resource. */
function getResourceName(value: Json): string | undefined {
  if (typeof value === 'string') return value.replace(/[^/]*\d[^/]*/g, '')
  return isContainer(value) ? Object.values(value).map(getResourceName).find(Boolean) : undefined
}

function join(rows: Row[]): Row {
  const first = rows[0]!
  if (rows.length === 1) return first
  const cost = { ...NO_COST }
  for (const { violation, startedAt } of rows) {
    const { milliseconds, requests, bytes } = violation.cost ?? NO_COST
    if (milliseconds > 0)
      cost.milliseconds = Math.max(cost.milliseconds, Math.round(startedAt - first.startedAt) + milliseconds)
    cost.requests += requests
    cost.bytes += bytes
  }
  const wait = cost.milliseconds > 0 ? `, which took ${formatDuration(cost.milliseconds)} in all` : ''
  const detail = [
    first.violation.detail ?? '',
    `This hook does so for each of ${rows.length.toLocaleString('en-US')} rows${wait}.`,
  ]
  return {
    ...first,
    violation: { ...first.violation, detail, cost, count: rows.length, rows: rows.map(({ query }) => query) },
  }
}

/** One hook that fetches for each row of a list is one finding. */
export function joinRows(rows: Row[], locate: Locate): Row[] {
  const lists = new Map<string, Row[]>()
  for (const row of rows) {
    const place = getHookId(row.violation.site, locate)
    const name = place ? `${row.violation.cause} ${place} ${getResourceName(row.query.key)}` : row.query.id
    if (!lists.has(name)) lists.set(name, [])
    lists.get(name)!.push(row)
  }
  return [...lists.values()].map(join)
}
