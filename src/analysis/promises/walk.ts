// Where a promise goes, and then its result. Each question about that is a visitor of this one walk.
import { swallowsError } from '../effects/side-effects.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { isPromiseAll } from '../queries/calls.ts'
import { getBinding, type Binding } from '../scopes/bindings.ts'
import { resolveFunction } from '../scopes/usages.ts'
import {
  contains,
  getCallByArgument,
  getCallByCallee,
  getCalleeName,
  getChainedCall,
  getEnclosingFunction,
  getOutermostWrapper,
  getPatternNames,
  getReceiver,
  unwrap,
  type Call,
  type Node,
} from '../syntax/ast.ts'

const MAX_STEPS = 500

/** What the code does with a value next. `node` is the syntax that does it. */
export type PromiseStep =
  /** `value.method()`, `Promise.all(value)`, or `other(value)` */
  | { kind: 'method' | 'join' | 'argument'; node: Call }
  /** `const target = value`, `target = value`, or `target.push(value)` */
  | { kind: 'store'; node: Node; target: Node }
  /** `[value]` or `[...value]` */
  | { kind: 'element'; node: Node; index: number | undefined }
  /** A `branch` gives the value as it is, as in `test && value`. An `operand` is looked at, as in `value ?? other`. */
  | { kind: 'await' | 'return' | 'branch' | 'operand' | 'discard' | 'other'; node: Node }

export function getNextStep(expression: Node): PromiseStep {
  const value = getOutermostWrapper(expression)
  const node = value.parent!
  const method = getChainedCall(value)
  if (method) return { kind: 'method', node: method }
  switch (node.type) {
    case 'AwaitExpression':
      return { kind: 'await', node }
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return { kind: 'return', node }
    case 'ExpressionStatement':
      return { kind: 'discard', node }
    case 'UnaryExpression':
      return { kind: node.operator === 'void' ? 'discard' : 'other', node }
    case 'SequenceExpression':
      return { kind: node.expressions.at(-1) === value ? 'branch' : 'discard', node }
    case 'ConditionalExpression':
      return { kind: node.test === value ? 'operand' : 'branch', node }
    case 'LogicalExpression':
      return { kind: node.left === value ? 'operand' : 'branch', node }
    case 'SpreadElement':
      return node.parent?.type === 'ArrayExpression' ? getNextStep(node) : { kind: 'operand', node }
    case 'ArrayExpression': {
      const hasSpread = node.elements.some((element) => element?.type === 'SpreadElement')
      return { kind: 'element', node, index: hasSpread ? undefined : (node.elements as Node[]).indexOf(value) }
    }
    case 'VariableDeclarator':
      return { kind: 'store', node, target: node.id }
    case 'AssignmentExpression':
      return node.right === value ? { kind: 'store', node, target: node.left } : { kind: 'other', node }
    case 'CallExpression': {
      const list = getCalleeName(node) === 'push' && getReceiver(node)
      if (list) return { kind: 'store', node, target: unwrap(list) }
      return { kind: isPromiseAll(node) ? 'join' : 'argument', node: node as Call }
    }
    default:
      return { kind: 'other', node }
  }
}

/** The first step that `passes` does not let through. */
export function skipSteps(
  value: Node,
  passes: (step: PromiseStep, value: Node) => boolean,
): PromiseStep & { value: Node } {
  const step = getNextStep(value)
  return passes(step, value) ? skipSteps(step.node, passes) : { ...step, value }
}

function isSilentCatch(tree: SourceTree, { kind, node }: PromiseStep): boolean {
  return kind === 'method' && getCalleeName(node) === 'catch' && swallowsError(tree, node.arguments[0])
}

/** The argument that a wrapper such as `(promise) => promise.catch(noop)` only hands back. */
export function getWrappedPromise(tree: SourceTree, call: Call): Node | undefined {
  const fn = resolveFunction(tree, call.callee)
  if (!fn?.body || (fn.body.type === 'BlockStatement' && fn.body.body.length > 1)) return undefined
  const isReturned = (name: Node): boolean => {
    const { kind, node } = skipSteps(name, (step) => step.kind === 'await' || isSilentCatch(tree, step))
    return kind === 'return' && (node === fn || node.parent === fn.body)
  }
  return call.arguments[fn.params.findIndex((param) => getBinding(param)?.references.some(isReturned))]
}

/** Whether the step hands the promise on, and does no more with its outcome than swallow a failure. */
export function isPassThrough(tree: SourceTree, step: PromiseStep, value: Node): boolean {
  if (step.kind === 'argument') return getWrappedPromise(tree, step.node) === getOutermostWrapper(value)
  return ['element', 'branch', 'join'].includes(step.kind) || isSilentCatch(tree, step)
}

/** The `await`, `return` or arrow function that takes a promise, if nothing on the way acts on its outcome. */
export function findWaiter(tree: SourceTree, promise: Node): Node | undefined {
  const { kind, node } = skipSteps(promise, (step, value) => isPassThrough(tree, step, value))
  return kind === 'await' || kind === 'return' ? node : undefined
}

/** What a visitor knows at a step, and the ways to go on from it. Each way gives the visitor's own answers. */
export interface Walk<Answer> {
  tree: SourceTree
  value: Node
  /** Whether the value is the promise's result by now. */
  isAwaited: boolean
  /** The variables that a `store` puts the value in. */
  bindings: Binding[]
  /** Goes on from these expressions, as if they held the value. */
  from(...nodes: Node[]): Answer[]
  /** Goes on from the step's own expression. */
  next(): Answer[]
  /** Goes on from each read of `bindings`. */
  intoReads(): Answer[]
  /** Goes into the function that is given the value. Gives nothing unless that is the app's, with a name for it. */
  intoCallee(): Answer[] | undefined
  /** Goes on from the call of the function around the step. Gives nothing if that call is not known. */
  intoCaller(): Answer[] | undefined
}

interface WalkState {
  /** The calls above the current function, nearest first. */
  callers: Node[]
  isAwaited: boolean
  /** The value's place, once it is in a list and if that is fixed. */
  index?: number
  /** Each node on the way so far with its callers, since code can be recursive. */
  visited: Node[][]
}

function getStoredBindings(target: Node, index: number | undefined): Binding[] {
  const pattern =
    target.type === 'ArrayPattern' && index !== undefined
      ? index < target.elements.length
        ? target.elements[index]
        : target.elements.find((element) => element?.type === 'RestElement')
      : target
  return getPatternNames(pattern).flatMap((name) => getBinding(name) ?? [])
}

/** Takes a call and its callers. Code that goes on for too long gets the answer `unknown`. */
export function walkPromise<Answer>(
  tree: SourceTree,
  [call, ...callers]: Node[],
  visit: (step: PromiseStep, walk: Walk<Answer | 'unknown'>) => Answer | 'unknown',
): Answer | 'unknown' {
  type Answers = (Answer | 'unknown')[]
  let steps = 0

  function followReads(bindings: Binding[], state: WalkState, written?: Node): Answers {
    const reads = bindings.flatMap(({ references }) => references)
    return reads.flatMap((name) =>
      name === written || getCalleeName(getChainedCall(name)) === 'push' ? [] : follow(name, state),
    )
  }

  function followReturn(value: Node, state: WalkState): Answers | undefined {
    const fn = getEnclosingFunction(value)
    if (!fn) return undefined
    const method = getCalleeName(getCallByArgument(fn))
    if (method === 'forEach') return []
    const isMapped = method === 'map' || method === 'flatMap'
    const local = isMapped || method === 'then' ? getCallByArgument(fn) : getCallByCallee(fn)
    // The walk has left the calls inside this function behind, unless it calls itself.
    const isAbove = (one: Node): boolean =>
      !contains(fn, one) || (one.type === 'CallExpression' && resolveFunction(tree, one.callee) === fn)
    const above = state.callers.filter((one) => one !== local && isAbove(one))
    const caller = local ?? above.shift()
    const index = isMapped || isPromiseAll(caller) ? undefined : state.index
    return caller && follow(caller, { ...state, callers: above, isAwaited: false, index })
  }

  function follow(value: Node, before: WalkState): Answers {
    const here = [value, ...before.callers]
    if (before.visited.some((path) => path.length === here.length && path.every((node, at) => node === here[at])))
      return []
    if ((steps += 1) > MAX_STEPS) return ['unknown']
    const step = getNextStep(value)
    const state = { ...before, visited: [...before.visited, here] }
    if (step.kind === 'await') state.isAwaited = true
    if (step.kind === 'element') state.index = step.index
    if (step.kind === 'store' && step.node.type === 'CallExpression') state.index = undefined
    const target = step.kind === 'store' ? step.target : undefined
    const bindings = target ? getStoredBindings(target, state.index) : []
    const intoCallee = (): Answers | undefined => {
      if (step.kind !== 'argument') return undefined
      const position = (step.node.arguments as Node[]).indexOf(getOutermostWrapper(value))
      const param = resolveFunction(tree, step.node.callee)?.params[position]
      const binding = param && getBinding(param)
      return binding && followReads([binding], { ...state, callers: [step.node, ...state.callers] })
    }
    const answer = visit(step, {
      tree,
      value,
      isAwaited: state.isAwaited,
      bindings,
      from: (...nodes) => nodes.flatMap((node) => follow(node, { ...state, isAwaited: false })),
      next: () => follow(step.node, state),
      intoReads: () => followReads(bindings, state, target),
      intoCallee,
      intoCaller: () => followReturn(value, state),
    })
    return [answer]
  }

  return call ? follow(call, { callers, isAwaited: false, visited: [] })[0]! : 'unknown'
}
