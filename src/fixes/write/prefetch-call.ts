import { calleeName, descendants, functionAround, isFunction } from '../../source/ast.ts'
import { isPrefetchCall } from '../../source/calls.ts'
import { lookUp } from '../../source/scope.ts'
import { textOf } from '../../source/source-file.ts'
import { refuse } from '../refusal.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { partsOf } from '../trace/holes.ts'
import { alternativesOf, entriesOf, isFetchOption, type Entry } from '../trace/options.ts'
import type { Read } from '../trace/reads.ts'
import { member } from '../trace/trace.ts'
import type { Frame, Value } from '../trace/value.ts'
import type { NewPrefetch } from './await-beside.ts'
import type { Draft } from './draft.ts'
import { guarded, layOutCall } from './fold.ts'
import { fits, indent, stacked } from './layout.ts'
import type { Printer } from './printer.ts'
import { withRequestClient } from './request-client.ts'
import { adapterOf, shareOptions } from './share-options.ts'
import type { SourceFile } from '../../source/source-file.ts'

/** A handler that swallows an error. */
export function noopIn(draft: Draft, file: SourceFile): string {
  if (lookUp('noop', file.program)) return 'noop'
  return draft.library.exports.includes('noop')
    ? draft.importName(file, { specifier: adapterOf(draft, file), name: 'noop' })
    : '() => {}'
}

function usesQueryMethod({ draft, file }: Printer): boolean {
  const used = descendants(file.program).filter(isPrefetchCall).map(calleeName)
  const isCurrent = used.length === 0 || used.includes('query') || used.includes('infiniteQuery')
  return draft.library.hasQueryMethod && isCurrent
}

/** A wrapper's `size: given.size ?? defaults.size`, after `...defaults, ...given`, adds nothing to those spreads. */
function withoutRestated(entries: Entry[], { tree }: Frame): Entry[] {
  const spell = (values: Value[]): string => values.map((value) => fingerprint(tree, value)).join()
  return entries.filter(({ name, value }, index) => {
    const before = entries.slice(0, index)
    if (name === undefined || before.some((entry) => entry.name === name)) return true
    const spread = before.filter((entry) => entry.name === undefined).map((entry) => member(entry.value, name))
    return spread.length === 0 || spell(alternativesOf(value)) !== spell(spread.toReversed())
  })
}

/** The hook's options as a prefetch takes them: one expression, or the parts of an object. */
export function writeOptions(printer: Printer, { options, isInfinite, frame }: Read): string | string[] {
  const entries = withoutRestated(entriesOf(options).filter(isFetchOption), frame)
  const key = entries.findLast(({ name }) => name === 'queryKey')
  const object = key?.node?.parent
  const isInline =
    object?.type === 'ObjectExpression' &&
    functionAround(object) &&
    entries.some(({ name, node }) => name === 'queryFn' && node?.parent === object)
  const shared = isInline && key?.frame && shareOptions(printer, object, key.frame, isInfinite)
  const others = entries.filter(({ node }) => !shared || node?.parent !== object)
  const part = ({ name, value, node }: Entry): string => {
    if (name === undefined) return `...${withRequestClient(printer, value) ?? printer.operand(value)}`
    const code = printer.write(value)
    if (node?.type === 'Property' && node.method && isFunction(node.value))
      return `${node.value.async ? 'async ' : ''}${textOf(node.key)}${code}`
    return code === name ? name : `${name}: ${code}`
  }
  if (shared) return others.length === 0 ? shared : [`...${shared}`, ...others.map(part)]
  if (entries.length === 0) refuse('the hook is given no options that are in sight')
  const [{ name, value }, ...more] = entries as [Entry, ...Entry[]]
  if (more.length > 0 || name !== undefined) return entries.map(part)
  return withRequestClient(printer, value) ?? printer.write(value)
}

type Item = Value & { kind: 'item' }

/** The call that prefetches what a hook reads, and cannot throw. */
export function writePrefetch(printer: Printer, read: Read): NewPrefetch {
  const { draft, file, frame } = printer
  const style = draft.styleOf(file)
  printer.keepsNames = !read.isConditional
  const options = writeOptions(printer, read)
  const itemsIn = (value: Value): Item[] => partsOf(value).filter((part) => part.kind === 'item')
  const used = entriesOf(read.options)
    .filter(isFetchOption)
    .flatMap(({ value }) => itemsIn(value))
  // Innermost first, since a list can come from the item of another.
  const items = [...new Map(used.map((item) => [fingerprint(frame.tree, item), item])).values()].sort(
    (a, b) => itemsIn(b).length - itemsIn(a).length,
  )
  const loops = items.map((item) => ({ list: printer.operand(item.list), name: printer.itemName(item) }))
  const tests = (perItem: boolean): string[] =>
    read.conditions
      .filter((condition) => itemsIn(condition).length > 0 === perItem)
      .map((condition) => printer.condition(condition))
  const [inner, outer] = [tests(true), tests(false)]

  const client = printer.operand(frame.route.client(frame))
  const noop = usesQueryMethod(printer) ? noopIn(draft, file) : undefined
  const method = noop
    ? read.isInfinite
      ? 'infiniteQuery'
      : 'query'
    : read.isInfinite
      ? 'prefetchInfiniteQuery'
      : 'prefetchQuery'
  const call = (room: number): string => {
    const line =
      layOutCall(`${client}.${method}`, options, noop ? Infinity : room, style) + (noop ? `.catch(${noop})` : '')
    if (!noop || fits(line, room)) return line
    return (
      client +
      indent(`\n${layOutCall(`.${method}`, options, room - style.indent.length, style)}\n.catch(${noop})`, style.indent)
    )
  }
  const code = loops.reduce(
    (body, { list, name }, depth) =>
      (room: number): string => {
        const head = `${list}.${depth === 0 ? 'map' : 'flatMap'}((${name}) =>`
        const line = `${head} ${body(Infinity)})`
        return fits(line, room) ? line : stacked(head, [body(room - style.indent.length)], ')', style)
      },
    (room: number): string => guarded(inner, call, room, style),
  )
  return {
    code,
    isList: loops.length > 0,
    conditions: [...new Set([...printer.maybeMissing, ...outer])],
    needs: printer.needs,
  }
}
