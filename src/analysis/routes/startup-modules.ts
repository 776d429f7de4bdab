// The modules that every page loads under TanStack Router, which splits off a route's components and keeps its loader.
import { listAppFiles, walkImports, type ImportEdge, type Modules } from '../modules/import-graph.ts'
import { memoizePerTree, type SourceTree } from '../modules/source-tree.ts'
import { getBinding } from '../scopes/bindings.ts'
import { getImport } from '../scopes/definitions.ts'
import { isEnvironmentOnly } from '../scopes/reachable-code.ts'
import { getDescendants, getName, isFunction, type Node } from '../syntax/ast.ts'
import type { SourceFile } from '../syntax/source-file.ts'
import { getFileRouteId, isRouteCall } from './loader-data.ts'

const SPLIT_OPTIONS = new Set<string | undefined>(['component', 'errorComponent', 'notFoundComponent'])
const ENTRY_MARKS = ['<RouterProvider', 'createRouter(', 'createRootRoute', 'createFileRoute(']

const splitsRoutes = memoizePerTree((tree): boolean =>
  ['@tanstack/react-start', 'autoCodeSplitting: true'].some((mark) => tree.mentioning(mark).length > 0),
)

function isSplitOff(node: Node): boolean {
  const route = node.type === 'Property' && SPLIT_OPTIONS.has(getName(node)) ? node.parent?.parent : undefined
  return isRouteCall(route) && ![undefined, '__root__'].includes(getFileRouteId(route))
}

function isType(node: Node): boolean {
  return /^TS(Type|Interface)/.test(node.type) || ('importKind' in node && node.importKind === 'type')
}

function isDeclaration(node: Node): boolean {
  return isFunction(node) || ['VariableDeclaration', 'ClassDeclaration', 'ImportDeclaration'].includes(node.type)
}

/** The compiler cuts components and server functions out, and then what only they used. Gives nothing for a file that it leaves whole. */
const listKeptSpecifiers = memoizePerTree((tree, { program, text }: SourceFile): Set<string> | undefined => {
  if (!splitsRoutes(tree, undefined) || !/create(FileRoute|ServerFn|IsomorphicFn)\(/.test(text)) return undefined
  const stays = (node: Node): boolean => !isSplitOff(node) && !isEnvironmentOnly(node) && !isType(node)
  const kept = new Set<Node>(program.body.filter((node) => !isDeclaration(node)))
  const specifiers = new Set<string>()
  for (const root of kept) {
    for (const node of getDescendants(root, stays)) {
      const binding = getBinding(node)
      if (binding?.scope.type !== 'Program') continue
      const imported = getImport(binding)
      if (imported) specifiers.add(imported.specifier)
      else kept.add(binding.declaration)
    }
  }
  return specifiers
})

function walkStartup(tree: SourceTree, entries: SourceFile[], edited?: SourceFile[]): Modules {
  const loadsAtOnce = ({ importer, node, specifier, isDynamic }: ImportEdge): boolean => {
    const names = node.type === 'ImportDeclaration' ? node.specifiers : []
    if (names.length === 0) return !isDynamic
    return !names.every(isType) && (listKeptSpecifiers(tree, importer)?.has(specifier) ?? true)
  }
  return walkImports(tree, entries, loadsAtOnce, edited)
}

const getStartupModules = memoizePerTree((tree) => walkStartup(tree, ENTRY_MARKS.flatMap(tree.mentioning)))

/** The other paths that every page would come to load, once `edited` have replaced their files and `created` are imported. */
export function listAddedStartupModules(tree: SourceTree, edited: SourceFile[], created: SourceFile[]): string[] {
  const before = getStartupModules(tree, undefined)
  if (!edited.some(({ path }) => before.has(path))) return []
  const after = walkStartup(tree, [...listAppFiles(before), ...created], edited)
  return [...after.keys()].filter((path) => !before.has(path) && !created.some((file) => file.path === path))
}
