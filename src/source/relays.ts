// Apps wrap their prefetches in helpers such as `const safely = (promise) => promise.catch(noop)`.
import { calleeName, receiverOf, returnedBy, unwrap, type Call, type Node } from './ast.ts'
import { swallows } from './effects.ts'
import { bindingOf } from './scope.ts'
import type { SourceTree } from './source-tree.ts'
import { functionBehind } from './usages.ts'

function promiseBehind(tree: SourceTree, value: Node): Node {
  const node = unwrap(value)
  if (node.type === 'AwaitExpression') return promiseBehind(tree, node.argument)
  const isQuiet = node.type === 'CallExpression' && calleeName(node) === 'catch' && swallows(tree, node.arguments[0])
  const receiver = isQuiet && receiverOf(node)
  return receiver ? promiseBehind(tree, receiver) : node
}

/** The argument that this call only hands back, at most with its failure swallowed. */
export function relayedBy(tree: SourceTree, call: Call): Node | undefined {
  const fn = functionBehind(tree, call.callee)
  if (!fn?.body || (fn.body.type === 'BlockStatement' && fn.body.body.length > 1)) return undefined
  const [result, ...others] = returnedBy(fn)
  const isDirect = result && others.length === 0 && (result === fn.body || result.parent?.parent === fn.body)
  const binding = isDirect ? bindingOf(promiseBehind(tree, result)) : undefined
  return binding && call.arguments[(fn.params as Node[]).indexOf(binding.id)]
}
