import { findCostConcern, isSlowOnServer } from '../../core/facts/prefetch-cost.ts'
import { canReject, isPure } from '../../analysis/effects/side-effects.ts'
import { getNextStep, skipSteps, type PromiseStep } from '../../analysis/promises/walk.ts'
import { looksLikePrefetch } from '../../analysis/queries/calls.ts'
import {
  getCallByArgument,
  getCalleeName,
  getEnclosingFunction,
  getOutermostWrapper,
  type Call,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { routesLoadedBy } from '../frameworks/index.ts'
import { refuse } from '../refusal.ts'
import type { Draft } from '../write/draft.ts'
import { inserting, replacing, type Splice } from '../write/layout.ts'
import { makingAsync } from '../write/loader-steps.ts'
import { noopIn } from '../write/prefetch-call.ts'
import { quote } from '../write/quote.ts'
import { guardsIn } from '../write/statements.ts'
import type { Mender } from './mender.ts'
import { weigh } from './risks.ts'
import { findCalls } from './wanted.ts'
import { placeOf, quoteOptions } from './wording.ts'

/** The call with what is chained to it, and any `Promise.all` around it. */
function wholePromise(promise: Node): Node {
  const isPart = ({ kind, node }: PromiseStep): boolean =>
    kind === 'method' || kind === 'join' || (kind === 'element' && getNextStep(node).kind === 'join')
  return skipSteps(promise, isPart).value
}

function awaiting(draft: Draft, promise: Node): Splice[] {
  const fn = getEnclosingFunction(promise)
  const parent = getOutermostWrapper(promise).parent!
  const loop = fn && getCallByArgument(fn)
  if (loop && getCalleeName(loop) === 'forEach' && fn.body === promise && loop.callee.type === 'MemberExpression') {
    const mapped = [replacing(loop.callee.property, 'map'), inserting(loop.end, ')')]
    return [...awaiting(draft, loop), inserting(loop.start, 'Promise.all('), ...mapped]
  }
  const isVoid = parent.type === 'UnaryExpression' && parent.operator === 'void'
  if (!isVoid && parent.type !== 'ExpressionStatement')
    refuse('the promise is kept or passed on, and it is that code which does not wait')
  if (fn && (loop || (!fn.async && routesLoadedBy(draft.tree, fn).length === 0)))
    refuse('the code that calls this function would have to await it too')
  if (fn) draft.once(`async ${getFile(fn).path} ${fn.start}`, () => draft.splice(getFile(fn), ...makingAsync(fn)))
  return [replacing({ start: parent.start, end: getOutermostWrapper(promise).start }, 'await ')]
}

function addAwait(draft: Draft, call: Call): void {
  const { tree } = draft
  const [file, whole, fn] = [getFile(call), wholePromise(call), getEnclosingFunction(call)]
  draft.once(whole, () => {
    // Unawaited, a failure could not stop the loader. It must not start to now.
    const isQuiet = canReject(tree, whole) === 'no'
    draft.splice(
      file,
      ...(isQuiet ? [] : [inserting(whole.end, `.catch(${noopIn(draft, file)})`)]),
      ...awaiting(draft, whole),
    )
  })
  if (!isPure(tree, whole)) draft.doubt(`The loader would wait for all of ${quote(whole)}, which does more than fetch.`)
  if (fn && guardsIn(tree, fn).some(({ start }) => start > whole.end))
    draft.doubt(
      'The loader can still throw after this call, and its answer would be in the page that turns a visitor away.',
    )
}

export const awaitPrefetch: Mender = (subject) => {
  const [call] = findCalls(subject)
  const { load } = subject.judgement
  // An `await` in a helper would make every page wait.
  if (!call || !looksLikePrefetch(call) || subject.finding.helpers) return undefined
  return {
    advice: subject.queries.some((query) => findCostConcern(query, load) || isSlowOnServer(query, load))
      ? [`${placeOf(subject.tree, call)} prefetches ${quoteOptions(call)}.`, subject.finding.fix]
      : [
          `In ${placeOf(subject.tree, call)}, await the prefetch of ${quoteOptions(call)}, so that it ends before the state is taken.`,
        ],
    write(draft) {
      weigh(subject, draft)
      addAwait(draft, call)
    },
  }
}
