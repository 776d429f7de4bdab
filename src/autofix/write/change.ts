// The edits that change a prefetch which is already there: another key, or an `await`.
import type { Library } from '../../core/events.ts'
import { getResultUse } from '../../analysis/promises/result-use.ts'
import { getNextStep } from '../../analysis/promises/walk.ts'
import { getWholePromise, type Prefetch } from '../../analysis/queries/prefetches.ts'
import {
  getCallByArgument,
  getCalleeName,
  getEnclosingFunction,
  getName,
  getOutermostWrapper,
  getOwnAncestors,
  isLoop,
  unwrap,
  type Call,
} from '../../analysis/syntax/ast.ts'
import { getText } from '../../analysis/syntax/source-file.ts'
import { mayReject } from '../plan/guards.ts'
import { identifyQuery, listEntries } from '../plan/options.ts'
import { identifyValue } from '../plan/print.ts'
import type { Read } from '../plan/reads.ts'
import { trace } from '../plan/trace.ts'
import type { Scope, Value } from '../plan/value.ts'
import { refuse } from '../refusal.ts'
import { listLoadedRoutes } from '../routes/find.ts'
import { printCatch } from './add.ts'
import type { Draft } from './draft.ts'
import { Inputs } from './inputs.ts'
import { createNames, printOptions } from './names.ts'
import { getIndentation, indent, insert, replace } from './ranges.ts'
import { makeAsync } from './statements.ts'

const METHODS = [
  ['query', 'infiniteQuery'],
  ['fetchQuery', 'fetchInfiniteQuery'],
  ['prefetchQuery', 'prefetchInfiniteQuery'],
  ['ensureQueryData', 'ensureInfiniteQueryData'],
]

/** The function that makes the options, which decides the type of their data. */
function identifyMaker(options: Value, { tree }: Scope): string | undefined {
  const base = listEntries(options).find(({ name }) => name === undefined)?.value
  return base?.kind === 'code' && base.node.type === 'CallExpression'
    ? identifyValue(tree, trace(base.node.callee, base.scope))
    : undefined
}

export function writeKey(draft: Draft, { call, options, kind, inner }: Prefetch, read: Read, scope: Scope): void {
  const { tree } = draft
  if (!options || read.procedure) refuse("the hook is tRPC's own, and takes no options that a prefetch could")
  if (getOwnAncestors(call).some(isLoop)) refuse('the same call prefetches other queries too')
  const current = trace(options, scope)
  const method = METHODS.find((pair) => pair.includes(getCalleeName(inner[0])!))![read.isInfinite ? 1 : 0]!
  const keepsMethod = inner.some((one) => getCalleeName(one) === method)
  if (keepsMethod && identifyQuery(tree, current) === identifyQuery(tree, read.options))
    refuse('both already build the key with the same code')
  if (!keepsMethod && kind === 'helper') refuse("the app's helper takes the other kind of query")
  const keepsType = keepsMethod && identifyMaker(current, scope) === identifyMaker(read.options, scope)
  if (!keepsType && getResultUse(tree, [...new Set([inner[0]!, call])]) !== 'unused')
    refuse("the loader uses the prefetch's result, which would change")
  // What the prefetch alone was given, such as a `staleTime`, stays.
  const [written, own] = [unwrap(options), listEntries(read.options).map(({ name }) => name)]
  const extras = (written.type === 'ObjectExpression' ? written.properties : []).filter(
    (entry) => getName(entry) && !getName(entry)!.startsWith('query') && !own.includes(getName(entry)),
  )
  const inputs = new Inputs(draft, scope, call, call.start)
  const code = printOptions(
    read.options,
    createNames(draft, read.scope, inputs),
    draft.getStyle(call).indent,
    extras.map(getText),
  )
  inputs.finish()
  draft.dropsCode = true
  draft.change(call, replace(options, indent(code, getIndentation(options))))
  if (!keepsMethod && call.callee.type === 'MemberExpression') draft.change(call, replace(call.callee.property, method))
}

export function writeAwait(draft: Draft, call: Call, library: Library): void {
  const [fn, promise] = [getEnclosingFunction(call), getOutermostWrapper(getWholePromise(call))]
  const parent = promise.parent!
  if (getNextStep(promise).kind !== 'discard' || parent.type === 'SequenceExpression')
    refuse('the promise is kept or passed on, and it is that code which does not wait')
  const isLoader = fn && listLoadedRoutes(draft.tree, fn).length > 0
  if (fn && !isLoader && (!fn.async || getCallByArgument(fn)))
    refuse('the code that calls this function would have to await it too')
  if (fn) makeAsync(draft, fn)
  // Unawaited, a failure could not stop the loader. It must not start to now.
  if (mayReject(draft.tree, promise)) draft.change(call, insert(promise.end, printCatch(draft, call, library)))
  draft.change(call, replace({ start: parent.start, end: promise.start }, 'await '))
}
