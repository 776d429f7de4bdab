// An edit can leave a name with no use, which `noUnusedLocals` and linters reject.
import { isPure } from '../../analysis/effects/side-effects.ts'
import type { Range } from '../../analysis/file-edit.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getAllBindings, isUsedOutside, type Binding } from '../../analysis/scopes/bindings.ts'
import { getEnclosingFunction, getFunctionName, getOwnNodes, isFunction, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, getText, parseSource, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { applyRanges, remove, removeWithComments, replace } from './ranges.ts'
import { removeFromList } from './lists.ts'

const MOST_REMOVALS = 24

function identifyBinding({ name, id }: Binding): string {
  const fn = getEnclosingFunction(id)
  return `${name} in ${fn && getFunctionName(fn)}`
}

function listUnused(file: SourceFile): Binding[] {
  return getAllBindings(file).filter((binding) => binding.references.length === 0 && !isUsedOutside(binding))
}

function findRemoval(tree: SourceTree, part: Node): Range | undefined {
  const parent = part.parent!
  if (isFunction(parent) && parent.id === part) return removeWithComments(parent)
  if (isFunction(parent)) {
    const { text } = getFile(parent)
    if (parent.params.length > 1) return undefined
    const [open, close] = [text.lastIndexOf('(', part.start), text.indexOf(')', part.end)]
    return open < parent.start ? replace(part, '()') : replace({ start: open + 1, end: close }, '')
  }
  if (parent.parent?.type === 'ImportDeclaration') {
    if (parent.parent.specifiers.length === 1) return remove(parent.parent)
    return parent.type === 'ImportSpecifier' ? removeFromList(parent) : undefined
  }
  if (parent.type === 'AssignmentPattern') return findRemoval(tree, parent)
  if (parent.type === 'Property' && parent.parent?.type === 'ObjectPattern') {
    const { properties } = parent.parent
    if (properties.some(({ type }) => type === 'RestElement')) return undefined
    return properties.length === 1 ? findRemoval(tree, parent.parent) : removeFromList(parent)
  }
  const statement = parent.type === 'VariableDeclarator' ? parent.parent : undefined
  if (statement?.type !== 'VariableDeclaration' || statement.declarations.length > 1) return undefined
  const { init } = statement.declarations[0]!
  if (!init || (isPure(tree, init) && !getOwnNodes(init).some(({ type }) => type === 'AwaitExpression')))
    return removeWithComments(statement)
  // What fed a removed call may be a guard. Its name goes, and its work stays.
  return /^[\w$]/.test(getText(init)) ? replace({ start: statement.start, end: init.start }, '') : undefined
}

/** Removes the imports, parameters and constants that `text` no longer uses and the original did. */
export function dropOrphans(tree: SourceTree, original: SourceFile, text: string, left = MOST_REMOVALS): string {
  const file = parseSource(original.path, Buffer.from(text))
  if (!file || left === 0) return text
  const alreadyUnused = new Set(listUnused(original).map(identifyBinding))
  const [removal] = listUnused(file).flatMap((binding) =>
    alreadyUnused.has(identifyBinding(binding)) ? [] : (findRemoval(tree, binding.id) ?? []),
  )
  return removal ? dropOrphans(tree, original, applyRanges(text, [removal]), left - 1) : text
}
