import type { Json, QueryKey } from '../events.ts'
import { isContainer } from './match.ts'

const MOST_LEAVES = 64

interface Leaf {
  path: string
  value: Json
  /** It may name the resource, and so is no row's id. */
  isName: boolean
}

function listLeaves(value: Json, path: string, isName: boolean): Leaf[] {
  if (isContainer(value)) {
    const isList = Array.isArray(value)
    return Object.entries(value).flatMap(([field, inner]) => listLeaves(inner, `${path}/${field}`, isName && isList))
  }
  if (!isName || typeof value !== 'string') return [{ path, value, isName }]
  // Some keys are a URL.
  const parts = value.split(/[/?&=]/).filter(Boolean)
  return parts.map((part, index) => ({ path: `${path}#${index}`, value: part, isName: index === 0 }))
}

/** One text for each value that could be a row's id. Keys that differ in that value alone share the text. */
export function listSiblingPatterns(key: QueryKey): string[] {
  const leaves = key.flatMap((part, index) => listLeaves(part, String(index), index === 0))
  if (leaves.length < 2 || leaves.length > MOST_LEAVES) return []
  const texts = leaves.map(({ path, value }) => `${path}=${JSON.stringify(value)}`)
  return leaves.flatMap(({ path, isName }, index) => (isName ? [] : texts.with(index, path).sort().join()))
}
