// Whether the app does anything with a prefetch's result.
import { isFailureHandled, swallowsError } from '../effects/side-effects.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { RESULTLESS_METHODS } from '../queries/calls.ts'
import { getLoaderDataUse, mergeUses, type ResultUse } from '../routes/loader-data.ts'
import { getBinding, isUsedOutside } from '../scopes/bindings.ts'
import {
  getCallByCallee,
  getCalleeName,
  getEnclosingFunction,
  getFunctionName,
  getOutermostWrapper,
  isFunction,
  type Call,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { isPassThrough, walkPromise, type PromiseStep, type Walk } from './walk.ts'

function visitReturn(fn: Fn, walk: Walk<ResultUse>): ResultUse {
  if (['queryFn', 'beforeLoad'].includes(getFunctionName(fn) ?? '')) return 'used'
  const known = getLoaderDataUse(walk.tree, fn) ?? walk.intoCaller()
  if (known) return mergeUses([known].flat())

  // The stack was cut short, but the calls of a private helper are all in its file.
  const holder = fn.id ? fn : getOutermostWrapper(fn).parent
  const binding = holder && 'id' in holder && holder.id ? getBinding(holder.id) : undefined
  const calls = binding && !isUsedOutside(binding) ? binding.references.map(getCallByCallee) : []
  const uses = new Set(calls.map((call) => (call ? mergeUses(walk.from(call)) : 'unknown')))
  return uses.size === 1 ? [...uses][0]! : 'unknown'
}

function visitStore(store: Node, { bindings, isAwaited, intoReads }: Walk<ResultUse>): ResultUse {
  const isOwnList = store.type === 'CallExpression' && !isAwaited && bindings[0]?.isParameter === false
  if ((store.type !== 'VariableDeclarator' && !isOwnList) || bindings.some(isUsedOutside)) return 'used'
  // A promise that is kept only to be awaited later is not a use of its result.
  if (!isAwaited) return mergeUses(intoReads())
  return bindings.some(({ references }) => references.length > 0) ? 'used' : 'unused'
}

function visitMethod(call: Call, { tree, next }: Walk<ResultUse>): ResultUse {
  const [handler, onFailure] = call.arguments
  if (getCalleeName(call) === 'finally') return mergeUses(next())
  const ignoresResult = getCalleeName(call) === 'then' && isFunction(handler) && handler.params.length === 0
  return ignoresResult && (!onFailure || swallowsError(tree, onFailure)) ? 'unused' : 'used'
}

function visit(step: PromiseStep, walk: Walk<ResultUse>): ResultUse {
  if (isPassThrough(walk.tree, step, walk.value)) return mergeUses(walk.next())
  switch (step.kind) {
    case 'discard':
      return 'unused'
    case 'await':
      return isFailureHandled(walk.tree, step.node) ? 'used' : mergeUses(walk.next())
    case 'method':
      return visitMethod(step.node, walk)
    case 'store':
      return visitStore(step.node, walk)
    case 'return':
      return visitReturn(getEnclosingFunction(walk.value)!, walk)
    default:
      return 'used'
  }
}

/** Takes a call and its callers. */
export function getResultUse(tree: SourceTree, path: Node[]): ResultUse {
  return RESULTLESS_METHODS.has(getCalleeName(path[0])) ? 'unused' : walkPromise<ResultUse>(tree, path, visit)
}
