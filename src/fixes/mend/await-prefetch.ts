import {
  calleeName,
  callTaking,
  functionAround,
  methodCallOn,
  wrapped,
  type Call,
  type Node,
} from '../../source/ast.ts'
import { isPrefetchCall, RESULTLESS_METHODS } from '../../source/calls.ts'
import { fileOf, textOf } from '../../source/source-file.ts'
import { routesLoadedBy } from '../frameworks/index.ts'
import { refuse } from '../refusal.ts'
import type { Draft } from '../write/draft.ts'
import { inserting, replacing, type Splice } from '../write/layout.ts'
import { makingAsync } from '../write/loader-steps.ts'
import { noopIn } from '../write/prefetch-call.ts'
import type { Mender } from './mender.ts'
import { callsOf } from './wanted.ts'
import { placeOf, quoteOptions } from './wording.ts'

/** The call with what is chained to it, and any `Promise.all` around it. */
function wholePromise(promise: Node): Node {
  const { parent } = wrapped(promise)
  const outer = methodCallOn(promise) ?? (parent?.type === 'ArrayExpression' ? callTaking(parent) : undefined)
  return outer ? wholePromise(outer) : promise
}

function awaiting(draft: Draft, promise: Node): Splice[] {
  const fn = functionAround(promise)
  const parent = wrapped(promise).parent!
  const loop = fn && callTaking(fn)
  if (loop && calleeName(loop) === 'forEach' && fn.body === promise && loop.callee.type === 'MemberExpression') {
    const mapped = [replacing(loop.callee.property, 'map'), inserting(loop.end, ')')]
    return [...awaiting(draft, loop), inserting(loop.start, 'Promise.all('), ...mapped]
  }
  const isVoid = parent.type === 'UnaryExpression' && parent.operator === 'void'
  if (!isVoid && parent.type !== 'ExpressionStatement')
    refuse('the promise is kept or passed on, and it is that code which does not wait')
  if (fn && (loop || (!fn.async && routesLoadedBy(draft.tree, fn).length === 0)))
    refuse('the code that calls this function would have to await it too')
  if (fn) draft.once(`async ${fileOf(fn).path} ${fn.start}`, () => draft.splice(fileOf(fn), ...makingAsync(fn)))
  return [replacing({ start: parent.start, end: wrapped(promise).start }, 'await ')]
}

function addAwait(draft: Draft, call: Call): void {
  const file = fileOf(call)
  // Unawaited, a failure could not stop the loader. It must not start to now.
  const canThrow = !RESULTLESS_METHODS.has(calleeName(call)) && !textOf(wholePromise(call)).includes('.catch(')
  draft.splice(
    file,
    ...(canThrow ? [inserting(call.end, `.catch(${noopIn(draft, file)})`)] : []),
    ...awaiting(draft, wholePromise(call)),
  )
}

export const awaitPrefetch: Mender = (subject) => {
  const [call] = callsOf(subject)
  if (!call || !isPrefetchCall(call)) return undefined
  return {
    advice: `In ${placeOf(subject.tree, call)}, await the prefetch of ${quoteOptions(call)}, so that it ends before the state is taken.`,
    write: (draft) => addAwait(draft, call),
  }
}
