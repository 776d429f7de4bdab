// Whether a query's function can tell one visitor from another.
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getTopLevelBindings, isGlobal, isMutated, type Binding } from '../../analysis/scopes/bindings.ts'
import { getImport, resolveBinding } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { getCallByArgument, getEnclosingFunction, unwrap, type Node } from '../../analysis/syntax/ast.ts'
import { listParts } from '../plan/print.ts'
import type { Value } from '../plan/value.ts'

const STATELESS =
  /^(fetch|undefined|process|setTimeout|Promise|JSON|Object|Array|String|Number|Boolean|\w*Error|URL(SearchParams)?|encodeURIComponent|parse(Int|Float))$/

/** The app's code that these options can run. */
export function listQueryCode(tree: SourceTree, options: Value): Node[] {
  const roots = listParts(options).flatMap((part) =>
    part.kind === 'code' ? part.node : part.kind === 'name' ? resolveBinding(tree, part.binding.id)!.declaration : [],
  )
  return getReachableCode(tree, roots, (definition) => !getEnclosingFunction(definition))
}

function holdsState(tree: SourceTree, binding: Binding): boolean {
  const { declaration, name } = binding
  const made = declaration.type === 'VariableDeclarator' && declaration.init && unwrap(declaration.init).type
  if (binding.writes.length > 0 || made === 'NewExpression') return true
  if (made !== 'ObjectExpression' && made !== 'ArrayExpression') return false
  // Any module that imports an object can change it, or hand it to what does.
  const aliases = tree
    .mentioning(name)
    .flatMap(getTopLevelBindings)
    .filter((one) => (getImport(one)?.name ?? one.name) === name)
  const isAssigned = (use: Node): boolean =>
    getCallByArgument(use)?.callee.type === 'MemberExpression' && getCallByArgument(use)!.arguments.length > 1
  return [binding, ...aliases].some((one) => isMutated(one) || one.references.some(isAssigned))
}

/** It is so if it is made of the app's own stateless code and `fetch`. What that sends is for the run to show. */
export function isStateless(tree: SourceTree, options: Value): boolean {
  return listQueryCode(tree, options).every((node) => {
    if (node.type !== 'Identifier' || /^TS(TypeReference|TypeQuery|QualifiedName)$/.test(node.parent!.type)) return true
    if (isGlobal(node)) return STATELESS.test(node.name)
    const binding = resolveBinding(tree, node)
    const imported = getImport(binding)
    return imported
      ? /^@tanstack\/[\w-]*query/.test(imported.specifier)
      : binding?.scope.type !== 'Program' || !holdsState(tree, binding)
  })
}
