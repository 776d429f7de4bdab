import { getBinding } from '../scopes/bindings.ts'
import { getAncestors, getDescendants, getName, getOutermostWrapper, isFunction, type Node } from '../syntax/ast.ts'
import { isEffect } from './effects-only.ts'

function isGivenAsHandler({ parent }: Node): boolean {
  const attribute = parent?.parent
  return attribute?.type === 'JSXAttribute' && /^on[A-Z]/.test(getName(attribute.name) ?? '')
}

function isHandler(node: Node): boolean {
  if (!isFunction(node)) return false
  const id = node.id ?? (node.parent?.type === 'VariableDeclarator' ? node.parent.id : undefined)
  const uses = (id && getBinding(id)?.references) || [node]
  return uses.length > 0 && uses.every(isGivenAsHandler)
}

/** Whether a hook's result is dropped, or goes to effects and event handlers alone. Takes the hook and its callers. */
export function isUnrendered([hook, ...callers]: Node[]): boolean {
  const holder = hook && getOutermostWrapper(hook).parent
  if (holder?.type === 'ExpressionStatement') return true
  if (holder?.type === 'ReturnStatement' || isFunction(holder)) return isUnrendered(callers)
  if (holder?.type !== 'VariableDeclarator') return false
  const bindings = getDescendants(holder.id).flatMap((node) => (getBinding(node)?.id === node ? getBinding(node)! : []))
  // The markup of a Vue or Svelte file is out of sight.
  if (bindings.some(({ scope }) => scope.type === 'Program')) return false
  return bindings
    .flatMap(({ references }) => references)
    .every((use) => getAncestors(use).some((node) => isEffect(node) || isHandler(node)))
}
