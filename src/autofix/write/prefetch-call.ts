import { getCallEffects, swallowsError } from '../../analysis/effects/side-effects.ts'
import { findPrefetchesUnder, getHookName } from '../../analysis/queries/calls.ts'
import { lookUpName } from '../../analysis/scopes/bindings.ts'
import { getExternalName } from '../../analysis/scopes/definitions.ts'
import { getCalleeName, getCalls, getEnclosingFunction, isFunction } from '../../analysis/syntax/ast.ts'
import { getText } from '../../analysis/syntax/source-file.ts'
import type { SourceFile } from '../../analysis/syntax/source-file.ts'
import { attempt, Refusal, refuse } from '../refusal.ts'
import type { Clause } from '../trace/clauses.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { listParts } from '../trace/holes.ts'
import { alternativesOf, entriesOf, isFetchOption, type Entry } from '../trace/options.ts'
import type { Read } from '../trace/reads.ts'
import { member } from '../trace/trace.ts'
import type { Data, Frame, Value } from '../trace/value.ts'
import type { NewPrefetch } from './await-beside.ts'
import type { Draft } from './draft.ts'
import { guarded, layOutCall } from './fold.ts'
import { fits, indent, stacked } from './layout.ts'
import { dataName } from './names.ts'
import type { Printer } from './printer.ts'
import { quote } from './quote.ts'
import { withRequestArguments } from './request-arguments.ts'
import { withRequestClient } from './request-client.ts'
import { getAdapter, shareOptions } from './share-options.ts'

/** A handler that swallows an error. */
export function noopIn(draft: Draft, file: SourceFile): string {
  const own = lookUpName('noop', file.program)
  if (own && swallowsError(draft.tree, own.id)) return 'noop'
  return draft.library.exports.includes('noop')
    ? draft.importName(file, { specifier: getAdapter(draft, file), name: 'noop' })
    : '() => {}'
}

function usesQueryMethod({ draft, file }: Printer): boolean {
  const used = findPrefetchesUnder(draft.tree, file.program).map(getCalleeName)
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
export function writeOptions(
  printer: Printer,
  { options, isInfinite, frame }: Omit<Read, 'clauses' | 'entry'>,
): string | string[] {
  const entries = withoutRestated(entriesOf(options).filter(isFetchOption), frame)
  const key = entries.findLast(({ name }) => name === 'queryKey')
  const object = key?.node?.parent
  const isInline =
    object?.type === 'ObjectExpression' &&
    getEnclosingFunction(object) &&
    entries.some(({ name, node }) => name === 'queryFn' && node?.parent === object)
  const shared = isInline && key?.frame && shareOptions(printer, object, key.frame, isInfinite)
  const others = entries.filter(({ node }) => !shared || node?.parent !== object)
  const forRequest = (value: Value): string | undefined =>
    withRequestClient(printer, value) ?? withRequestArguments(printer, value)
  const part = ({ name, value, node }: Entry): string => {
    if (name === undefined) return `...${forRequest(value) ?? printer.operand(value)}`
    const code = printer.write(value)
    if (node?.type === 'Property' && node.method && isFunction(node.value))
      return `${node.value.async ? 'async ' : ''}${getText(node.key)}${code}`
    return code === name ? name : `${name}: ${code}`
  }
  if (shared) return others.length === 0 ? shared : [`...${shared}`, ...others.map(part)]
  if (entries.length === 0) refuse('the hook is given no options that are in sight')
  const [{ name, value }, ...more] = entries as [Entry, ...Entry[]]
  if (more.length > 0 || name !== undefined) return entries.map(part)
  return forRequest(value) ?? printer.write(value)
}

type Item = Value & { kind: 'item' }

function itemsIn(value: Value): Item[] {
  return listParts(value).filter((part) => part.kind === 'item')
}

/** A suspense hook's query is fetched on the server in any case, so the loader may fetch it first. */
function fetchFirst(printer: Printer, data: Data, frame: Frame, conditions: string[]): void {
  const { options, isInfinite = false } = data
  if (!options || printer.fetchOf(options) || itemsIn(options).length > 0) return
  const method = usesQueryMethod(printer)
    ? isInfinite
      ? 'infiniteQuery'
      : 'query'
    : `ensure${isInfinite ? 'Infinite' : ''}QueryData`
  const style = printer.draft.styleOf(printer.file)
  const write = (): string => {
    const written = writeOptions(printer, { options, isInfinite, frame })
    const client = printer.operand(printer.frame.route.client(printer.frame))
    const room = style.width - style.indent.length * 4
    const call = `(await ${client}${indent(`\n${layOutCall(`.${method}`, written, room, style)}\n.catch(() => undefined)`, style.indent)})`
    return conditions.length > 0 ? guarded(conditions, () => call, 0, style) : call.slice(1, -1)
  }
  printer.declare(data, options.kind === 'code' ? dataName(options.node) : 'data', write, true)
}

/** Refuses a condition that a loader cannot test, or that may come out otherwise there. */
function assertCarriable(printer: Printer, condition: Value, items: string[]): void {
  const { tree } = printer.frame
  for (const part of listParts(condition)) {
    if (part.kind === 'blocked') printer.write(part)
    if (part.kind === 'item' && !items.includes(fingerprint(tree, part))) refuse('it differs from row to row')
    const outside = part.kind === 'name' && getExternalName(tree, part.binding.id)
    if (outside) refuse(`\`${outside}\` comes from a package`)
    const calls =
      part.kind === 'code' && !printer.holds(part) ? getCalls(part.node).filter((call) => !getHookName(call)) : []
    const opaque = calls.find((call) =>
      Object.values(getCallEffects(tree, call)).some((answer) => answer === 'unknown'),
    )
    if (opaque) refuse(`it is not known what ${quote(opaque)} does`)
  }
}

/** The tests that the loader makes: before it goes through any list, and for each item. The rest are risks. */
function writeConditions(
  printer: Printer,
  { clauses, frame }: Read,
  items: string[],
): [outer: string[], inner: string[]] {
  const [outer, inner] = [new Set<string>(), new Set<string>()]
  const carry = (value: Value, { isPremise }: Clause): void => {
    if (isPremise && value.kind === 'data') {
      if (printer.insistsOn(value)) return
      fetchFirst(printer, value, frame, [...outer])
    }
    assertCarriable(printer, value, items)
    const test = printer.condition(value)
    for (const name of printer.maybeMissing) outer.add(name)
    if (!isPremise) (itemsIn(value).length > 0 ? inner : outer).add(test)
  }
  for (const clause of clauses.filter(({ item }) => !item || !items.includes(fingerprint(frame.tree, item)))) {
    for (const value of clause.values) {
      const refusal = attempt(() => carry(value, clause))
      if (!(refusal instanceof Refusal)) continue
      const why = value.kind === 'blocked' && value.name === '' ? `which ${value.why}` : `and ${refusal.message}`
      printer.draft.doubt(
        `The prefetch may run where the hook does not: that depends on ${quote(clause.source)}, ${why}.`,
      )
      printer.draft.tidy(printer.file)
    }
  }
  return [[...outer], [...inner]]
}

/** The call that prefetches what a hook reads, and cannot throw. */
export function writePrefetch(printer: Printer, read: Read): NewPrefetch {
  const { draft, file, frame } = printer
  const style = draft.styleOf(file)
  printer.keepsNames = read.clauses.every(({ source }) => source.type === 'CallExpression' && getHookName(source))
  const used = entriesOf(read.options)
    .filter(isFetchOption)
    .flatMap(({ value }) => itemsIn(value))
  // Innermost first, since a list can come from the item of another.
  const items = [...new Map(used.map((item) => [fingerprint(frame.tree, item), item])).values()].sort(
    (a, b) => itemsIn(b).length - itemsIn(a).length,
  )
  const [outer, inner] = writeConditions(
    printer,
    read,
    items.map((item) => fingerprint(frame.tree, item)),
  )
  const options = writeOptions(printer, read)
  const loops = items.map((item) => ({ list: printer.operand(item.list), name: printer.itemName(item) }))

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
    conditions: [...new Set([...outer, ...printer.maybeMissing])],
    needs: printer.needs,
  }
}
