import { DEEPEST, isFieldName, MOST_VALUES } from '../../probe/data-shape.ts'
import { hashText } from '../../../core/visitors/digest.ts'
import type { Fingerprint, Step } from '../../../core/visitors/replay.ts'

/** Is shown each text in an answer, and where it stands. The steps are reused, so copy them. */
type OnText = (text: string, steps: readonly Step[]) => void

/** An infinite query is compared by its first page. */
function getFirstPage(data: unknown): unknown {
  const { pages, pageParams } = Object(data)
  return Array.isArray(pages) && Array.isArray(pageParams) ? { pages: pages.slice(0, 1) } : data
}

/** Reads data as JSON would carry it, so that an answer has the same print on both sides. Throws past the limits. */
function walk(data: unknown, salt: number, onText?: OnText): Fingerprint {
  let left = MOST_VALUES
  const steps: Step[] = []
  const leaf = (type: string, value: unknown): string => `${type}:${value ? hashText(String(value), salt) : ''}`

  function inside(step: Step, value: unknown): Fingerprint {
    steps.push(step)
    const print = printValue(value)
    steps.pop()
    return print
  }

  function printField([name, value]: [string, unknown]): [string, Fingerprint] {
    onText?.(name, steps)
    const field = isFieldName(name) ? name : `*${hashText(name, salt)}`
    return [field, inside(field, value)]
  }

  function printValue(input: unknown): Fingerprint {
    if ((left -= 1) < 0 || steps.length > DEEPEST) throw new RangeError('The answer is too large.')
    const value: unknown = typeof Object(input).toJSON === 'function' ? Object(input).toJSON() : input
    if (typeof value === 'string') onText?.(value, steps)
    if (value === null || value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return 'null:'
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
      return leaf(typeof value, value)
    if (Array.isArray(value)) return Array.from(value, (item, index) => inside(index, item))
    if (value instanceof Map || value instanceof Set || value instanceof Headers)
      return leaf('other', JSON.stringify(printValue([...value])))
    if (Object.prototype.toString.call(value) !== '[object Object]')
      return leaf('other', typeof value === 'bigint' && value)
    const fields = Object.entries(value).filter(([, inner]) => inner !== undefined && typeof inner !== 'function')
    return Object.fromEntries(fields.map(printField))
  }
  return printValue(data)
}

/** Returns nothing for data that is too large, has a cycle or throws when it is read. */
export function fingerprint(data: unknown, salt: number): Fingerprint | undefined {
  try {
    return walk(getFirstPage(data), salt)
  } catch {
    return undefined
  }
}

/** Shows `onText` all the texts of the data, or as many as the limits allow. */
export function forEachText(data: unknown, salt: number, onText: OnText): void {
  try {
    walk(data, salt, onText)
  } catch {
    // What was seen until then still counts.
  }
}
