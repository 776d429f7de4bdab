import { calleeName, methodCallOn, nameOf, receiverOf, unwrap, type Call, type Node } from '../../source/ast.ts'
import { importOf } from '../../source/definitions.ts'
import { bindingOf, type Binding } from '../../source/scope.ts'
import type { SourceTree } from '../../source/source-tree.ts'
import { functionBehind } from '../../source/usages.ts'

const STATE = 'is component state'
const CONTEXT = 'comes from React context'

/** Why a loader cannot have what these give. */
export const REACT_HOOKS: Record<string, string> = {
  useState: STATE,
  useReducer: STATE,
  useRef: STATE,
  useActionState: STATE,
  useContext: CONTEXT,
  use: CONTEXT,
  useId: 'comes from `useId`',
}

const QUERY_HOOKS = new Set<string | undefined>([
  'useQuery',
  'useSuspenseQuery',
  'useInfiniteQuery',
  'useSuspenseInfiniteQuery',
  'useQueries',
  'useSuspenseQueries',
])

const MUTATING_METHODS = new Set<string | undefined>(['push', 'unshift', 'splice', 'set', 'add', 'append', 'delete'])

/** The name under which the hook was exported, if the call is to a hook. */
export function hookName({ callee }: Call): string | undefined {
  const imported = importOf(bindingOf(unwrap(callee)))?.name
  const name = imported && imported !== 'default' ? imported : nameOf(callee)
  return name && /^use([A-Z]|$)/.test(name) ? name : undefined
}

/** One of the library's own hooks, and not a wrapper of the same name. */
export function isQueryHook(tree: SourceTree, call: Call): boolean {
  if (!QUERY_HOOKS.has(hookName(call)) || functionBehind(tree, call.callee)) return false
  const receiver = receiverOf(call)
  return !receiver || importOf(bindingOf(receiver))?.name === '*'
}

export function isMutated({ references }: Binding): boolean {
  return references.some((name) => {
    let target: Node = name
    while (target.parent?.type === 'MemberExpression' && target.parent.object === target) target = target.parent
    const isAssigned = target.parent?.type === 'AssignmentExpression' && target.parent.left === target
    return isAssigned || MUTATING_METHODS.has(calleeName(methodCallOn(name)))
  })
}
