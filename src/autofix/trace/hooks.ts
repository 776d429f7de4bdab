// What a hook gives to the component that calls it.
import { getHookName, isQueryHook } from '../../analysis/queries/calls.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getAncestors,
  getCallByCallee,
  getEnclosingFunction,
  isFunction,
  type Call,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { optionOf } from './options.ts'
import { argumentsOf, constantOf, fetchResult, trace } from './trace.ts'
import { ABSENT, blocked, FALSE, record, template, type Data, type Frame, type Value } from './value.ts'

const STATE = 'is component state'
const CONTEXT = 'comes from React context'
/** Why a loader cannot have what these give. */
const REACT_HOOKS: Record<string, string> = {
  useState: STATE,
  useReducer: STATE,
  useRef: STATE,
  useActionState: STATE,
  useContext: CONTEXT,
  use: CONTEXT,
  useId: 'comes from `useId`',
}

/** What a hook's query function answers, before any `select`. */
export function dataOf(hook: Call, frame: Frame): Data {
  const [name, options] = [getHookName(hook)!, argumentsOf(hook, frame)(0)]
  return { kind: 'data', options, isCertain: name.includes('Suspense'), isInfinite: name.includes('Infinite') }
}

/** The result once the query has settled, which is the state that decides what the page goes on to fetch. */
function queryResult(hook: Call, frame: Frame): Value {
  const answer = dataOf(hook, frame)
  const has = (name: string): boolean => (optionOf(answer.options!, name, frame) ?? ABSENT).kind !== 'absent'
  const state = blocked('is the state of another query')
  const unlessIdle = (asTest: Value) => (): Value =>
    has('enabled') || has('initialData') ? state : { ...state, asTest }
  const settled = (): Value => ({ ...state, asTest: FALSE })
  const failed = unlessIdle(template([answer, ' === undefined']))
  const data = (): Value =>
    has('select') || has('initialData') ? blocked("is shaped by a hook's `select` or `initialData`") : answer
  return record(
    {
      data,
      isSuccess: () => template([answer, ' !== undefined']),
      isLoading: settled,
      isFetching: settled,
      isPending: unlessIdle(FALSE),
      isError: failed,
      error: failed,
    },
    state,
  )
}

/** A state that starts as a constant, and that no effect sets, has that value for as long as the page loads. */
function initialState(hook: Call, frame: Frame): Value | undefined {
  const pattern = hook.parent?.type === 'VariableDeclarator' ? hook.parent.id : undefined
  if (pattern?.type !== 'ArrayPattern') return undefined
  const setter = pattern.elements[1] && getBinding(pattern.elements[1])
  const isInHandler = (use: Node): boolean =>
    !getAncestors(use).some((node) => node.type === 'CallExpression' && getHookName(node)?.endsWith('Effect')) &&
    (!getCallByCallee(use) || getEnclosingFunction(use) !== getEnclosingFunction(hook))
  const first = argumentsOf(hook, frame)(0)
  const isConstant = constantOf(
    first.kind === 'name' ? trace(resolveDefinition(frame.tree, first.binding.id), frame) : first,
  )
  return isConstant && (setter?.references ?? []).every(isInHandler)
    ? record({ 0: () => first }, blocked(STATE))
    : undefined
}

export function hookResult(hook: Call, frame: Frame): Value {
  const name = getHookName(hook)!
  const { route, tree } = frame
  const [first] = hook.arguments
  const custom = resolveFunction(tree, hook.callee)
  const opaque = blocked(`comes from \`${name}\`, which a loader cannot call`)
  if (custom) return fetchResult(custom, argumentsOf(hook, frame), frame) ?? opaque
  if (isQueryHook(tree, hook))
    return name.endsWith('Queries') ? blocked('is a list of query results') : queryResult(hook, frame)
  if (name === 'useQueryClient') return route.client(frame)
  if (name === 'useMemo' && isFunction(first))
    return fetchResult(first, () => ABSENT, frame) ?? blocked('takes several steps to compute')
  if ((name === 'useCallback' || name === 'useDeferredValue') && first) return trace(first, frame)
  const initial = name === 'useState' && initialState(hook, frame)
  if (initial) return initial
  return REACT_HOOKS[name] ? blocked(REACT_HOOKS[name]) : (route.hookValue(hook, name, frame) ?? opaque)
}
