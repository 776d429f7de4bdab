import type { DataShape } from '../../core/events.ts'

export const MOST_VALUES = 200_000
export const DEEPEST = 64
const MOST_TYPED_PATHS = 100
const HEAVIEST_NAMED = 3
const PLAIN: DataShape = { types: [] }
/** The types that some serializer carries. */
const SERIALIZABLE =
  /^(class instance|Date|Map|Set|RegExp|Error|URL|URLSearchParams|Headers|ArrayBuffer|\w+Array|Temporal\.\w+|Decimal)$/

/** The type of a value that JSON would change, if it is one. */
function richType(value: unknown): string | undefined {
  if (typeof value === 'bigint') return 'BigInt'
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : String(value)
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined
  const prototype = Object.getPrototypeOf(value)
  // Compared by depth, because a test environment may have another realm's `Object`.
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return undefined
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  // Bundlers rename classes, so their names cannot be compared across sides.
  return tag === 'Object' ? 'class instance' : tag
}

/** Other names, such as ids and addresses, are data. */
export function isFieldName(field: string): boolean {
  return /^[A-Za-z_$][A-Za-z_$-]{0,39}\d{0,2}$/.test(field)
}

/** Visits each value with its path. Array indexes and field names that look like data collapse. Returns whether it saw all. */
function walk(data: unknown, visit: (path: string, value: unknown) => void): boolean {
  let left = MOST_VALUES
  const ancestors = new Set<unknown>()
  function step(value: unknown, path: string): boolean {
    if ((left -= 1) < 0 || ancestors.size > DEEPEST) return false
    visit(path, value)
    if (typeof value !== 'object' || value === null || ancestors.has(value) || richType(value)) return true
    ancestors.add(value)
    const whole = Array.isArray(value)
      ? value.every((item) => step(item, `${path}[]`))
      : Object.entries(value).every(([field, inner]) => step(inner, `${path}.${isFieldName(field) ? field : '*'}`))
    ancestors.delete(value)
    return whole
  }
  return step(data, 'data')
}

function jsonBytes(data: unknown): number | undefined {
  let json: string | undefined
  try {
    json = JSON.stringify(data)
  } catch {
    json = JSON.stringify(data, (_, value) => (typeof value === 'bigint' ? String(value) : value))
  }
  if (json === undefined) return undefined
  return /[\u0080-\uffff]/.test(json) ? new TextEncoder().encode(json).length : json.length
}

function isUnsendable(value: unknown, type: string | undefined): boolean {
  if (typeof value === 'function' || typeof value === 'symbol') return true
  if (typeof value !== 'object' || value === null) return false
  return type ? !SERIALIZABLE.test(type) : Reflect.get(value, Symbol.toStringTag) === 'Module'
}

/** Most data is plain JSON, which needs no paths. Whatever is in doubt is left to the full walk. */
function isPlain(data: unknown): boolean {
  let left = MOST_VALUES
  function check(value: unknown, depth: number): boolean {
    if ((left -= 1) < 0 || depth > DEEPEST || value === undefined || richType(value) || isUnsendable(value, undefined))
      return false
    if (typeof value !== 'object' || value === null) return true
    for (const inner of Array.isArray(value) ? value : Object.values(value)) if (!check(inner, depth + 1)) return false
    return true
  }
  return check(data, 0)
}

function typesIn(data: unknown): Pick<DataShape, 'types' | 'unsendable'> {
  if (isPlain(data)) return PLAIN
  let unsendable: true | undefined
  const types = new Map<string, [string, string]>()
  const whole = walk(data, (path, value) => {
    // JSON turns `undefined` in a list into `null`, and the library hands this list back to the query function.
    const type = value === undefined && path === 'data.pageParams[]' ? 'undefined' : richType(value)
    if (isUnsendable(value, type) && !path.endsWith('.toJSON')) unsendable = true
    if (type && types.size <= MOST_TYPED_PATHS) types.set(path + type, [path, type])
  })
  return { types: whole && types.size <= MOST_TYPED_PATHS ? [...types.values()] : undefined, unsendable }
}

function heaviestIn(data: unknown, total: number): DataShape['heaviest'] {
  const sizes = new Map<string, number>()
  walk(data, (path, value) => {
    if (typeof value === 'object' && value !== null && !richType(value)) return
    const fieldName = path.endsWith(']') ? 0 : path.length - path.lastIndexOf('.') + 2
    sizes.set(path, (sizes.get(path) ?? 0) + fieldName + (jsonBytes(value) ?? 0))
  })
  return [...sizes]
    .sort((a, b) => b[1] - a[1])
    .filter(([, size], rank) => rank === 0 || size > total / 20)
    .slice(0, HEAVIEST_NAMED)
}

/** Cycles and throwing getters are the app's business: what cannot be measured is left out. */
function attempt<Result>(measure: () => Result): Result | undefined {
  try {
    return measure()
  } catch {
    return undefined
  }
}

export function describeTypes(data: unknown): DataShape {
  return attempt(() => typesIn(data)) ?? {}
}

export function measureData(data: unknown, maxBytes: number): DataShape {
  const bytes = attempt(() => jsonBytes(data))
  const heaviest = bytes !== undefined && bytes > maxBytes ? attempt(() => heaviestIn(data, bytes)) : undefined
  return { bytes, ...describeTypes(data), heaviest }
}
