import { basename, dirname, extname } from 'node:path'
import {
  ancestors,
  calleeName,
  descendants,
  functionName,
  isFunction,
  nameOf,
  stringValue,
  type Call,
  type Fn,
  type Node,
} from './ast.ts'
import { definitionOf, exportOf, importOf, outsideName } from './definitions.ts'
import { importedFile } from './import-graph.ts'
import { bindingOf, topLevelBindings, type Binding } from './scope.ts'
import { fileOf, type SourceFile } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

const PASSES_PROPS_ON = new Set<string | undefined>(['memo', 'forwardRef', 'observer'])
const LOADS_LAZILY = new Set<string | undefined>(['lazy', 'lazyRouteComponent', 'dynamic'])

/** The export that `lazy(() => import('./file'))` and its variants load. */
function lazyExport(tree: SourceTree, call: Node & { type: 'CallExpression' }): Node | undefined {
  const nodes = descendants(call)
  const specifier = stringValue(nodes.find((node) => node.type === 'ImportExpression')?.source)
  const renamed = nodes.find((node) => node.type === 'Property' && nameOf(node) === 'default')
  const name = renamed?.type === 'Property' ? nameOf(renamed.value) : stringValue(call.arguments[1])
  return specifier ? exportOf(tree, importedFile(tree, specifier, fileOf(call)), name ?? 'default') : undefined
}

/** Whether this call makes a component that always renders the one it is given. */
export function passesPropsOn(tree: SourceTree, call: Call): boolean {
  return PASSES_PROPS_ON.has(outsideName(tree, call.callee))
}

/** The function that an expression names, through imports, `memo` and `lazy`. */
export function functionBehind(tree: SourceTree, expression: Node | undefined, depth = 4): Fn | undefined {
  const node = expression && definitionOf(tree, expression)
  if (isFunction(node)) return node
  if (node?.type !== 'CallExpression' || depth === 0) return undefined
  if (passesPropsOn(tree, node)) return functionBehind(tree, node.arguments[0], depth - 1)
  return LOADS_LAZILY.has(calleeName(node)) ? functionBehind(tree, lazyExport(tree, node), depth - 1) : undefined
}

/** The words of which any file that uses the function must hold one. */
function namesFor(tree: SourceTree, fn: Fn): Set<string> {
  const file = fileOf(fn)
  const holder = ancestors(fn).find((node) => node.type === 'VariableDeclarator')
  const names = new Set([functionName(fn), holder && nameOf(holder.id)].filter((name) => name !== undefined))
  if (functionBehind(tree, exportOf(tree, file, 'default')) === fn) {
    const stem = basename(file.path, extname(file.path))
    names.add(stem === 'index' ? basename(dirname(file.path)) : stem)
  }
  // A set's iterator reaches what is added on the way, so this follows barrels that rename.
  // The function's own file may lie outside the root, and rename it too, as a workspace's bundle does.
  for (const name of names) {
    for (const node of [file, ...tree.mentioning(name)].flatMap(({ program }) => program.body)) {
      for (const { local, exported } of node.type === 'ExportNamedDeclaration' ? node.specifiers : []) {
        const isRenamed = nameOf(local) === name || (nameOf(local) === 'default' && isDefaultOf(tree, node, file))
        if (isRenamed && nameOf(exported) !== 'default') names.add(nameOf(exported)!)
      }
    }
  }
  return names
}

function isDefaultOf(tree: SourceTree, reexport: Node, file: SourceFile): boolean {
  const specifier = 'source' in reexport ? stringValue(reexport.source) : undefined
  return specifier !== undefined && tree.resolve(specifier, fileOf(reexport)) === file.path
}

/** Following an import means parsing its file, so only the likely ones are followed. */
function candidatesOf(binding: Binding, names: Set<string>): Node[] {
  const imported = importOf(binding)
  if (imported?.name === '*')
    return binding.references
      .map(({ parent }) => parent!)
      .filter((use) => 'property' in use && names.has(nameOf(use.property)!))
  if (imported && imported.name !== 'default' && !names.has(imported.name)) return []
  if (imported?.name === 'default' && ![...names].some((name) => imported.specifier.includes(name))) return []
  return binding.references
}

/** Every expression in the app that stands for this function. */
export function usagesOf(tree: SourceTree, fn: Fn): Node[] {
  const holder = ancestors(fn).find((node) => node.type === 'VariableDeclarator')
  const own = fn.type === 'FunctionDeclaration' ? fn.id : holder?.id
  const local = own ? bindingOf(own) : undefined
  if (local && local.scope.type !== 'Program') return functionBehind(tree, local.id) === fn ? local.references : []
  const names = namesFor(tree, fn)
  const files = new Set([fileOf(fn), ...[...names].flatMap((name) => tree.mentioning(name))])
  return [...files].flatMap((file) => {
    const named = topLevelBindings(file).flatMap((binding) => {
      const uses = candidatesOf(binding, names)
      const isNamespace = importOf(binding)?.name === '*'
      if (isNamespace) return uses.filter((use) => functionBehind(tree, use) === fn)
      return uses.length > 0 && functionBehind(tree, binding.id) === fn ? uses : []
    })
    const lazy = file.text.includes('lazyRouteComponent')
      ? descendants(file.program).filter((node) => calleeName(node) === 'lazyRouteComponent')
      : []
    return [...named, ...lazy.filter((call) => functionBehind(tree, call) === fn)]
  })
}
