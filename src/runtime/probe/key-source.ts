import type { Query } from './library.ts'

const MOST_VALUES = 20_000

const valuesByData = new WeakMap<object, Set<string>>()

function valuesIn(root: unknown): Set<string> {
  const values = new Set<string>()
  const queue = [root]
  for (const value of queue) {
    if (typeof value === 'string' || typeof value === 'number') values.add(String(value))
    else if (typeof value === 'object' && value !== null && queue.length < MOST_VALUES)
      queue.push(...Object.values(value).slice(0, MOST_VALUES - queue.length))
  }
  return values
}

/** A key's values, and the parts of those that are URLs. */
function listParts({ queryKey }: Query): string[] {
  return [...valuesIn(queryKey)].flatMap((value) => [value, ...value.split(/[/?&=]/)]).filter(Boolean)
}

function valuesOfData({ state: { data } }: Query): Set<string> {
  if (typeof data !== 'object' || data === null) return valuesIn(data)
  if (!valuesByData.has(data)) valuesByData.set(data, valuesIn(data))
  return valuesByData.get(data)!
}

/** Whether a key holds a value from another query's data. One that the other's key has too was known before. */
export function takesKeyFrom(later: Query, earlier: Query | undefined): boolean {
  if (!earlier) return false
  const [values, known] = [valuesOfData(earlier), listParts(earlier)]
  return listParts(later).some((part) => values.has(part) && !known.includes(part))
}
