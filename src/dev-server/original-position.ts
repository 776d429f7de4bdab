import {
  LEAST_UPPER_BOUND,
  originalPositionFor,
  sourceContentFor,
  TraceMap,
  type SourceMapInput,
} from '@jridgewell/trace-mapping'
import { splitLines } from '../reporters/excerpt.ts'

interface Position {
  line: number
  column: number
}

const traceMaps = new WeakMap<object, TraceMap>()
const splitCode = new WeakMap<TraceMap, Map<string, { generated: string[]; written: string[] }>>()

/** The last place in `source`, up to `limit`, where `name` stands. */
function findBefore(source: string, name: string, limit: Position): Position | undefined {
  const lines = splitLines(source)
  for (let line = limit.line; line > 0 && line > limit.line - 3; line -= 1) {
    const index = lines[line - 1]?.lastIndexOf(name, line === limit.line ? limit.column - 1 : Infinity) ?? -1
    if (index >= 0) return { line, column: index + 1 }
  }
  return undefined
}

/** The first place in `source`, from `start` on, where `name` is called. */
function findAfter(source: string, name: string, start: Position): Position | undefined {
  const lines = splitLines(source)
  for (let line = start.line; line < start.line + 3; line += 1) {
    const index = findCalls(name, lines[line - 1]).find((at) => line > start.line || at >= start.column - 1)
    if (index !== undefined) return { line, column: index + 1 }
  }
  return undefined
}

/** How far the generated code of one source line may spread. */
const NEARBY_LINES = 200

/** Where `name` is called on a line, or stands there if it is a keyword. Columns start at 0. */
function findCalls(name: string, line = ''): number[] {
  const follows = name === 'await' || name === 'new' ? '\\b' : '\\)?(\\?\\.)?[(<]'
  return [...line.matchAll(new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}${follows}`, 'g'))].map(
    ({ index }) => index,
  )
}

function linesAround(traced: TraceMap, code: string, source: string): { generated: string[]; written: string[] } {
  if (!splitCode.has(traced)) splitCode.set(traced, new Map())
  const known = splitCode.get(traced)!
  if (!known.has(source))
    known.set(source, { generated: code.split('\n'), written: splitLines(sourceContentFor(traced, source) ?? '') })
  return known.get(source)!
}

/**
 * Some plugins map only the start of a line, or of each stretch that they left alone. The calls of one name come in the
 * same order on both sides, which gives the column.
 */
function exactColumn(traced: TraceMap, code: string, at: Position, mapped: Position & { source: string }): number {
  const { generated, written } = linesAround(traced, code, mapped.source)
  const [text = '', original = ''] = [generated[at.line - 1], written[mapped.line - 1]]
  // For `(0, module.useQuery)(…)`, a frame points at the last bracket.
  const name =
    /^[\w$]+/.exec(text.slice(at.column - 1))?.[0] ?? /([\w$]+)\)$/.exec(text.slice(0, at.column - 1).slice(-200))?.[1]
  if (!name) return mapped.column
  const candidates = findCalls(name, original)
  const isOnCall = (start: number): boolean => mapped.column - 1 >= start && mapped.column - 1 <= start + name.length
  if (candidates.length === 0 || candidates.some(isOnCall)) return mapped.column
  const first = Math.max(at.line - NEARBY_LINES, 1)
  const calls = generated
    .slice(first - 1, at.line + NEARBY_LINES)
    .flatMap((line, index) => findCalls(name, line).map((column) => ({ line: first + index, column })))
    .filter((call) => originalPositionFor(traced, call).line === mapped.line)
  const index = calls.findLastIndex(({ line, column }) => line === at.line && column < at.column)
  return calls.length === candidates.length && index >= 0 ? candidates[index]! + 1 : mapped.column
}

/**
 * Maps the position of a call in generated code. Lines and columns start at 1.
 * `imported` is the callee's name, where a bundler has spelled it otherwise.
 */
export function originalPosition(
  code: string,
  map: SourceMapInput & object,
  { line, column }: Position,
  imported?: string,
): (Position & { source: string }) | undefined {
  if (!traceMaps.has(map)) traceMaps.set(map, new TraceMap(map))
  const traced = traceMaps.get(map)!
  const exact = originalPositionFor(traced, { line, column: column - 1 })
  if (exact.source !== null) {
    const mapped = { source: exact.source, line: exact.line, column: exact.column + 1 }
    const nearby = { line: exact.line, column: exactColumn(traced, code, { line, column }, mapped) }
    // Where the callee is unmapped, this is the start of its statement.
    const source = imported && sourceContentFor(traced, exact.source)
    return { source: exact.source, ...((source && findAfter(source, imported, nearby)) || nearby) }
  }

  // Fast Refresh rewrites `() => useQuery(options)` and leaves the callee unmapped. Its arguments lead back to it.
  const next = originalPositionFor(traced, { line, column: column - 1, bias: LEAST_UPPER_BOUND })
  if (next.source === null) return undefined
  const nearby = { line: next.line, column: next.column + 1 }
  const callee =
    imported ??
    code
      .split('\n')
      [line - 1]?.slice(column - 1)
      .match(/^[\w$]+/)?.[0]
  const source = sourceContentFor(traced, next.source)
  return { source: next.source, ...((callee && source && findBefore(source, callee, nearby)) || nearby) }
}
