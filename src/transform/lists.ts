// A stack is the probe's dearest work, and every round of `ids.map((id) => client.query(…))` has the same one.
import type MagicString from 'magic-string'
import {
  getCalleeName,
  getCallByArgument,
  getDescendants,
  getEnclosingFunction,
  type Call,
  type Fn,
} from '../analysis/syntax/ast.ts'
import { looksLikePrefetch } from '../analysis/queries/calls.ts'
import { parseSource } from '../analysis/syntax/source-file.ts'

const LIST_METHODS = ['map', 'flatMap', 'forEach']
const MARK = '__prefetchGuardRepeat'

/** A route is handed its client, and may not import the library. A plain `.query(` there is as likely a database's. */
export const MENTIONS_PREFETCH =
  /\.(prefetch|ensure)(Infinite)?Query(Data)?\(|\bqueryClient\s*\.(query|infiniteQuery)\(/

/** Spares most modules the parser. */
function mayPrefetchList(code: string): boolean {
  return (
    /\.(map|flatMap|forEach)\(/.test(code) && /\.(query|infiniteQuery|(prefetch|fetch|ensure)\w*Query\w*)\(/.test(code)
  )
}

/** The prefetches that stand directly in a list's callback, by that callback. */
function prefetchesInLists(code: string, path: string): Map<Fn, Call[]> {
  const file = mayPrefetchList(code) ? parseSource(path, Buffer.from(code)) : undefined
  const found = new Map<Fn, Call[]>()
  for (const call of file?.text === code ? getDescendants(file.program).filter(looksLikePrefetch) : []) {
    const callback = getEnclosingFunction(call)
    const isInList = callback && LIST_METHODS.includes(getCalleeName(getCallByArgument(callback)) ?? '')
    if (isInList && call.arguments[0] && call.arguments[0].type !== 'SpreadElement')
      found.set(callback, [...(found.get(callback) ?? []), call])
  }
  return found
}

/**
 * Gives each such call an object of its own for each run of its list, on which the probe keeps the first round's stack.
 * Returns the statement that the marks need.
 */
export function markLists(source: MagicString, probe: string, path = 'module.js'): string {
  const lists = prefetchesInLists(source.original, path)
  for (const [callback, calls] of lists) {
    const names = calls.map(({ end }) => `${MARK}${end}`)
    source.prependRight(callback.start, `((${names.join()}) => `)
    source.appendLeft(callback.end, `)(${names.map(() => '{}').join()})`)
    calls.forEach(({ arguments: [options] }, index) => {
      source.prependRight(options!.start, `${MARK}(${names[index]}, `)
      source.appendLeft(options!.end, ')')
    })
  }
  return lists.size > 0 ? `function ${MARK}(list, options){${probe}?.repeat(list, options);return options}` : ''
}
