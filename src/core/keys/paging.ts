import type { QueryKey } from '../events.ts'
import { diffKeys } from './nearness.ts'

const PAGE_NUMBER = /^(p|(current_?)?page_?(index|number|num|no|param)?)$/i
const POSITION = /offset|skip|cursor|after|before|^(start|from)(_?index)?$|page_?token/i
const LIST_NAME = /s$|list|page|feed|search/i

/** Whether two keys are pages of one list, and as far as they tell, next to each other. */
export function isNeighbouringPage(read: QueryKey, other: QueryKey): boolean {
  const [change, ...more] = diffKeys(read, other)
  if (!change || more.length > 0) return false
  const field = change.path.at(-1)!
  if (typeof field === 'string' && POSITION.test(field)) return true
  const isPage =
    typeof field === 'string'
      ? PAGE_NUMBER.test(field)
      : read.some((part) => typeof part === 'string' && LIST_NAME.test(part))
  if (change.type === 'CREATE') return isPage && [1, 2].includes(Number(change.value))
  return isPage && change.type === 'CHANGE' && Math.abs(change.value - change.oldValue) === 1
}
