import type { Json, QueryKey } from '../events.ts'
import { redactKey } from './redact.ts'

export type Container = Readonly<Record<string | number, Json>>

export function isContainer(value: Json | undefined): value is Container {
  return typeof value === 'object' && value !== null
}

/** Whether `value` holds all of `part`, as TanStack Query's filters decide it. */
export function covers(part: Json | undefined, value: Json | undefined): boolean {
  if (!isContainer(part) || !isContainer(value)) return part === value
  if (Array.isArray(part) !== Array.isArray(value)) return false
  return Object.keys(part).every((field) => covers(part[field], value[field]))
}

/** An entry may name a credential by its value, or as `"[redacted]"`, the way that a finding shows it. */
export function entryMatches({ queryKey, exact }: { queryKey: QueryKey; exact?: boolean }, key: QueryKey): boolean {
  const matches = (candidate: QueryKey): boolean =>
    covers(queryKey, candidate) && (!exact || covers(candidate, queryKey))
  return matches(key) || (JSON.stringify(queryKey).includes('[redacted]') && matches(redactKey(key)))
}
