import { ancestors, calleeName, descendants, wrapped, type Node } from './ast.ts'
import { bindingOf } from './scope.ts'

function isNamed(call: Node, prefix: string): boolean {
  const name = calleeName(call) ?? ''
  return (
    name.startsWith(prefix) && name.length > prefix.length && name[prefix.length] === name[prefix.length]!.toUpperCase()
  )
}

/** A hook that gives nothing back, and sets no state that the component could render. */
function isEffect(node: Node): boolean {
  if (!isNamed(node, 'use') || node.parent?.type !== 'ExpressionStatement') return false
  return !descendants(node).some((inner) => isNamed(inner, 'set'))
}

/** Whether a component hands a hook's result to effects alone, as when it fills a command menu. */
export function isOnlyForEffects(hook: Node | undefined): boolean {
  const holder = hook && wrapped(hook).parent
  if (holder?.type !== 'VariableDeclarator') return false
  const names = descendants(holder.id).filter((node) => bindingOf(node)?.id === node)
  const uses = names.flatMap((name) => bindingOf(name)!.references)
  return uses.length > 0 && uses.every((use) => ancestors(use).some(isEffect))
}
