import { getBinding } from '../scopes/bindings.ts'
import { getAncestors, getCalleeName, getDescendants, getOutermostWrapper, type Node } from '../syntax/ast.ts'

function isNamed(call: Node, prefix: string): boolean {
  const name = getCalleeName(call) ?? ''
  return (
    name.startsWith(prefix) && name.length > prefix.length && name[prefix.length] === name[prefix.length]!.toUpperCase()
  )
}

/** A hook that gives nothing back, and sets no state that the component could render. */
export function isEffect(node: Node): boolean {
  if (!isNamed(node, 'use') || node.parent?.type !== 'ExpressionStatement') return false
  return !getDescendants(node).some((inner) => isNamed(inner, 'set'))
}

/** Whether a component hands a hook's result to effects alone, as when it fills a command menu. */
export function isOnlyForEffects(hook: Node | undefined): boolean {
  const holder = hook && getOutermostWrapper(hook).parent
  if (holder?.type !== 'VariableDeclarator') return false
  const names = getDescendants(holder.id).filter((node) => getBinding(node)?.id === node)
  const uses = names.flatMap((name) => getBinding(name)!.references)
  return uses.length > 0 && uses.every((use) => getAncestors(use).some(isEffect))
}
