import { basename, dirname, extname } from 'node:path'
import { getImportedFile } from '../modules/import-graph.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import {
  getAncestors,
  getCalleeName,
  getDescendants,
  getFunctionName,
  getName,
  getStringValue,
  isFunction,
  type Call,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { getFile, type SourceFile } from '../syntax/source-file.ts'
import { getBinding, getTopLevelBindings, type Binding } from './bindings.ts'
import { findExport, getExternalName, getImport, resolveDefinition } from './definitions.ts'

const PASSES_PROPS_ON = new Set<string | undefined>(['memo', 'forwardRef', 'observer'])
const LOADS_LAZILY = new Set<string | undefined>(['lazy', 'lazyRouteComponent', 'dynamic'])

/** The export that `lazy(() => import('./file'))` and its variants load. */
function findLazyExport(tree: SourceTree, call: Node & { type: 'CallExpression' }): Node | undefined {
  const nodes = getDescendants(call)
  const specifier = getStringValue(nodes.find((node) => node.type === 'ImportExpression')?.source)
  const renamed = nodes.find((node) => node.type === 'Property' && getName(node) === 'default')
  const name = renamed?.type === 'Property' ? getName(renamed.value) : getStringValue(call.arguments[1])
  return specifier ? findExport(tree, getImportedFile(tree, specifier, getFile(call)), name ?? 'default') : undefined
}

/** Whether this call makes a component that always renders the one it is given. */
export function passesPropsOn(tree: SourceTree, call: Call): boolean {
  return PASSES_PROPS_ON.has(getExternalName(tree, call.callee))
}

/** The function that an expression names, through imports, `memo` and `lazy`. */
export function resolveFunction(tree: SourceTree, expression: Node | undefined, depth = 4): Fn | undefined {
  const node = expression && resolveDefinition(tree, expression)
  if (isFunction(node)) return node
  if (node?.type !== 'CallExpression' || depth === 0) return undefined
  if (passesPropsOn(tree, node)) return resolveFunction(tree, node.arguments[0], depth - 1)
  return LOADS_LAZILY.has(getCalleeName(node))
    ? resolveFunction(tree, findLazyExport(tree, node), depth - 1)
    : undefined
}

/** The words of which any file that uses the function must hold one. */
function listSearchNames(tree: SourceTree, fn: Fn): Set<string> {
  const file = getFile(fn)
  const holder = getAncestors(fn).find((node) => node.type === 'VariableDeclarator')
  const names = new Set([getFunctionName(fn), holder && getName(holder.id)].filter((name) => name !== undefined))
  if (resolveFunction(tree, findExport(tree, file, 'default')) === fn) {
    const stem = basename(file.path, extname(file.path))
    names.add(stem === 'index' ? basename(dirname(file.path)) : stem)
  }
  // A set's iterator reaches what is added on the way, so this follows barrels that rename.
  // The function's own file may lie outside the root, and rename it too, as a workspace's bundle does.
  for (const name of names) {
    for (const node of [file, ...tree.mentioning(name)].flatMap(({ program }) => program.body)) {
      for (const { local, exported } of node.type === 'ExportNamedDeclaration' ? node.specifiers : []) {
        const isRenamed = getName(local) === name || (getName(local) === 'default' && isReexportFrom(tree, node, file))
        if (isRenamed && getName(exported) !== 'default') names.add(getName(exported)!)
      }
    }
  }
  return names
}

function isReexportFrom(tree: SourceTree, reexport: Node, file: SourceFile): boolean {
  const specifier = 'source' in reexport ? getStringValue(reexport.source) : undefined
  return specifier !== undefined && tree.resolve(specifier, getFile(reexport)) === file.path
}

/** Following an import means parsing its file, so only the likely ones are followed. */
function listCandidateUsages(binding: Binding, names: Set<string>): Node[] {
  const imported = getImport(binding)
  if (imported?.name === '*')
    return binding.references
      .map(({ parent }) => parent!)
      .filter((use) => 'property' in use && names.has(getName(use.property)!))
  if (imported && imported.name !== 'default' && !names.has(imported.name)) return []
  if (imported?.name === 'default' && ![...names].some((name) => imported.specifier.includes(name))) return []
  return binding.references
}

/** Every expression in the app that stands for this function. */
export function findUsages(tree: SourceTree, fn: Fn): Node[] {
  const holder = getAncestors(fn).find((node) => node.type === 'VariableDeclarator')
  const own = fn.type === 'FunctionDeclaration' ? fn.id : holder?.id
  const local = own ? getBinding(own) : undefined
  if (local && local.scope.type !== 'Program') return resolveFunction(tree, local.id) === fn ? local.references : []
  const names = listSearchNames(tree, fn)
  const files = new Set([getFile(fn), ...[...names].flatMap((name) => tree.mentioning(name))])
  return [...files].flatMap((file) => {
    const named = getTopLevelBindings(file).flatMap((binding) => {
      const uses = listCandidateUsages(binding, names)
      const isNamespace = getImport(binding)?.name === '*'
      if (isNamespace) return uses.filter((use) => resolveFunction(tree, use) === fn)
      return uses.length > 0 && resolveFunction(tree, binding.id) === fn ? uses : []
    })
    const lazy = file.text.includes('lazyRouteComponent')
      ? getDescendants(file.program).filter((node) => getCalleeName(node) === 'lazyRouteComponent')
      : []
    return [...named, ...lazy.filter((call) => resolveFunction(tree, call) === fn)]
  })
}
