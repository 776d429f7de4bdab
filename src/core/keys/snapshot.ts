import type { Json, QueryKey } from '../events.ts'
import { KEY_LIMITS } from './limits.ts'

const CUT = '…'

/** A JSON copy of a key, as the library's default hash sees it, cut to a size that is safe to send and show. */
export function snapshotKey(key: unknown): QueryKey {
  let left = KEY_LIMITS.values

  function copy(input: unknown, depth: number): Json | undefined {
    left -= 1
    const value = hasToJson(input) ? input.toJSON() : input
    if (typeof value === 'string') return value.length > KEY_LIMITS.text ? value.slice(0, KEY_LIMITS.text) + CUT : value
    if (typeof value === 'bigint') return `${value}n`
    if (typeof value === 'number') return Number.isFinite(value) ? value : null
    if (typeof value === 'boolean' || value === null) return value
    if (typeof value !== 'object') return undefined
    if (depth > KEY_LIMITS.depth) return CUT
    const entries: [string, Json][] = []
    for (const field of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      if (left <= 0) break
      const inner = copyField(value, field, depth + 1)
      if (inner !== undefined || Array.isArray(value))
        entries.push([String(field).slice(0, KEY_LIMITS.text), inner ?? null])
    }
    return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries)
  }

  function copyField(owner: object, field: string | number, depth: number): Json | undefined {
    try {
      return copy(Reflect.get(owner, field), depth)
    } catch {
      return '[unreadable]'
    }
  }

  // Version 3 allows a bare string.
  return copy(Array.isArray(key) ? key : [key], 0) as QueryKey
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof value === 'object' && value !== null && 'toJSON' in value && typeof value.toJSON === 'function'
}

/** The library's hash, or a digest of one that is too long to repeat in every event. */
export function queryId(hash: string): string {
  return hash.length <= 200 ? hash : digestText(hash)
}

/** Tells texts apart. It is no secret's hiding place. */
export function digestText(text: string): string {
  let [a, b] = [0, 0]
  for (let index = 0; index < text.length; index += 1) {
    a = Math.imul(a ^ text.charCodeAt(index), 16777619)
    b = (Math.imul(b, 65599) + text.charCodeAt(index)) | 0
  }
  return `${text.length}:${a}:${b}`
}
