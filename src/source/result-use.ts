// Whether the app does anything with a prefetch's result.
import {
  calleeName,
  callOf,
  functionAround,
  functionName,
  isFunction,
  wrapped,
  type Call,
  type Fn,
  type Node,
} from './ast.ts'
import { RESULTLESS_METHODS } from './calls.ts'
import { failureIsActedOn, swallows } from './effects.ts'
import { isPassThrough, walkPromise, type Step, type Walk } from './flow.ts'
import { loaderDataUse, strongest, type Use } from './loader-data.ts'
import { bindingOf, escapes } from './scope.ts'
import type { SourceTree } from './source-tree.ts'

function visitReturn(fn: Fn, walk: Walk<Use>): Use {
  if (['queryFn', 'beforeLoad'].includes(functionName(fn) ?? '')) return 'used'
  const known = loaderDataUse(walk.tree, fn) ?? walk.intoCaller()
  if (known) return strongest([known].flat())

  // The stack was cut short, but the calls of a private helper are all in its file.
  const holder = fn.id ? fn : wrapped(fn).parent
  const binding = holder && 'id' in holder && holder.id ? bindingOf(holder.id) : undefined
  const calls = binding && !escapes(binding) ? binding.references.map(callOf) : []
  const uses = new Set(calls.map((call) => (call ? strongest(walk.from(call)) : 'unknown')))
  return uses.size === 1 ? [...uses][0]! : 'unknown'
}

function visitStore(store: Node, { bindings, isAwaited, intoReads }: Walk<Use>): Use {
  const isOwnList = store.type === 'CallExpression' && !isAwaited && bindings[0]?.isParameter === false
  if ((store.type !== 'VariableDeclarator' && !isOwnList) || bindings.some(escapes)) return 'used'
  // A promise that is kept only to be awaited later is not a use of its result.
  if (!isAwaited) return strongest(intoReads())
  return bindings.some(({ references }) => references.length > 0) ? 'used' : 'unused'
}

function visitMethod(call: Call, { tree, next }: Walk<Use>): Use {
  const [handler, onFailure] = call.arguments
  if (calleeName(call) === 'finally') return strongest(next())
  const ignoresResult = calleeName(call) === 'then' && isFunction(handler) && handler.params.length === 0
  return ignoresResult && (!onFailure || swallows(tree, onFailure)) ? 'unused' : 'used'
}

function visit(step: Step, walk: Walk<Use>): Use {
  if (isPassThrough(walk.tree, step, walk.value)) return strongest(walk.next())
  switch (step.kind) {
    case 'discard':
      return 'unused'
    case 'await':
      return failureIsActedOn(walk.tree, step.node) ? 'used' : strongest(walk.next())
    case 'method':
      return visitMethod(step.node, walk)
    case 'store':
      return visitStore(step.node, walk)
    case 'return':
      return visitReturn(functionAround(walk.value)!, walk)
    default:
      return 'used'
  }
}

/** Takes a call and its callers. */
export function resultUse(tree: SourceTree, path: Node[]): Use {
  return RESULTLESS_METHODS.has(calleeName(path[0])) ? 'unused' : walkPromise<Use>(tree, path, visit)
}
