import {
  LEAST_UPPER_BOUND,
  originalPositionFor,
  sourceContentFor,
  TraceMap,
  type SourceMapInput,
} from '@jridgewell/trace-mapping'
import { linesOf } from '../report/excerpt.ts'

interface Position {
  line: number
  column: number
}

const traceMaps = new WeakMap<object, TraceMap>()

/** The last place in `source`, up to `limit`, where `name` stands. */
function findBefore(source: string, name: string, limit: Position): Position | undefined {
  const lines = linesOf(source)
  for (let line = limit.line; line > 0 && line > limit.line - 3; line -= 1) {
    const index = lines[line - 1]?.lastIndexOf(name, line === limit.line ? limit.column - 1 : Infinity) ?? -1
    if (index >= 0) return { line, column: index + 1 }
  }
  return undefined
}

/** Maps the position of a call in generated code. Lines and columns start at 1. */
export function originalPosition(
  code: string,
  map: SourceMapInput & object,
  { line, column }: Position,
): (Position & { source: string }) | undefined {
  if (!traceMaps.has(map)) traceMaps.set(map, new TraceMap(map))
  const traced = traceMaps.get(map)!
  const exact = originalPositionFor(traced, { line, column: column - 1 })
  if (exact.source !== null) return { source: exact.source, line: exact.line, column: exact.column + 1 }

  // Fast Refresh rewrites `() => useQuery(options)` and leaves the callee unmapped. Its arguments lead back to it.
  const next = originalPositionFor(traced, { line, column: column - 1, bias: LEAST_UPPER_BOUND })
  if (next.source === null) return undefined
  const nearby = { line: next.line, column: next.column + 1 }
  const callee = code
    .split('\n')
    [line - 1]?.slice(column - 1)
    .match(/^[\w$]+/)?.[0]
  const source = sourceContentFor(traced, next.source)
  return { source: next.source, ...((callee && source && findBefore(source, callee, nearby)) || nearby) }
}
