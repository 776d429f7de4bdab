import type { ShapeDifference } from '../comparison.ts'
import { has, isTelling, formatPath, getPlace, type Trait, type Traits } from './traits.ts'

const MOST_NAMED = 3

const NAMES: Record<string, string | undefined> = {
  object: 'an object',
  array: 'an array',
  string: 'text',
  number: 'a number',
  boolean: 'a boolean',
}

const listFields = ({ value }: Trait): string[] => value.split(',').filter((field) => field && !field.startsWith('*'))

/** Optional fields come and go with the data, so they count only if nothing is shared, or if it is the same record. */
function absentFields(expected: Trait, found: Trait, own: Traits, sent: Traits): string[] {
  const given = new Set(listFields(found))
  const absent = listFields(expected).filter((field) => !given.has(field))
  if (given.size === 0 || absent.length === 0) return []
  const shared = listFields(expected).filter((field) => given.has(field))
  const values = shared.flatMap((field) => own.get(getPlace([...expected.steps, field])) ?? []).filter(isTelling)
  return shared.length === 0 || (values.length > 0 && values.every((value) => has(sent, value))) ? absent : []
}

/** Where the server's answer lacks the structure that the visitor's own has each time. More fields do no harm. */
export function shapeDifferences(own: Traits, sent: Traits, isShown: (field: string) => boolean): ShapeDifference[] {
  const byPath = new Map<string, ShapeDifference>()
  function add(steps: Trait['steps'], found: string, expected: string): void {
    const path = formatPath(steps, isShown)
    byPath.set(path, { path, sent: found, expected })
  }

  for (const [place, expected] of own) {
    const found = sent.get(place)
    const [foundName, expectedName] = [NAMES[found?.type ?? ''], NAMES[expected.type]]
    if (!found || !foundName || !expectedName) continue
    if (foundName !== expectedName) add(expected.steps, foundName, expectedName)
    else if (found.type === 'object')
      for (const field of absentFields(expected, found, own, sent)) add([...expected.steps, field], 'absent', 'present')
  }
  return [...byPath.values()].slice(0, MOST_NAMED)
}
