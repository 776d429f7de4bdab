// The modules that every page loads under TanStack Router, which splits off a route's components and keeps its loader.
import { descendants, isFunction, nameOf, type Node } from './ast.ts'
import { importOf } from './definitions.ts'
import { listAppFiles, walkImports, type ImportEdge, type Modules } from './import-graph.ts'
import { fileRouteId, isRouteCall } from './loader-data.ts'
import { isOneSided } from './reach.ts'
import { bindingOf } from './scope.ts'
import type { SourceFile } from './source-file.ts'
import { perTree, type SourceTree } from './source-tree.ts'

const SPLIT_OPTIONS = new Set<string | undefined>(['component', 'errorComponent', 'notFoundComponent'])
const ENTRY_MARKS = ['<RouterProvider', 'createRouter(', 'createRootRoute', 'createFileRoute(']

const splitsRoutes = perTree((tree): boolean =>
  ['@tanstack/react-start', 'autoCodeSplitting: true'].some((mark) => tree.mentioning(mark).length > 0),
)

function isSplitOff(node: Node): boolean {
  const route = node.type === 'Property' && SPLIT_OPTIONS.has(nameOf(node)) ? node.parent?.parent : undefined
  return isRouteCall(route) && ![undefined, '__root__'].includes(fileRouteId(route))
}

function isType(node: Node): boolean {
  return /^TS(Type|Interface)/.test(node.type) || ('importKind' in node && node.importKind === 'type')
}

function isDeclaration(node: Node): boolean {
  return isFunction(node) || ['VariableDeclaration', 'ClassDeclaration', 'ImportDeclaration'].includes(node.type)
}

/** The compiler cuts components and server functions out, and then what only they used. Gives nothing for a file that it leaves whole. */
const specifiersLeftIn = perTree((tree, { program, text }: SourceFile): Set<string> | undefined => {
  if (!splitsRoutes(tree, undefined) || !/create(FileRoute|ServerFn|IsomorphicFn)\(/.test(text)) return undefined
  const stays = (node: Node): boolean => !isSplitOff(node) && !isOneSided(node) && !isType(node)
  const kept = new Set<Node>(program.body.filter((node) => !isDeclaration(node)))
  const specifiers = new Set<string>()
  for (const root of kept) {
    for (const node of descendants(root, stays)) {
      const binding = bindingOf(node)
      if (binding?.scope.type !== 'Program') continue
      const imported = importOf(binding)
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
    return !names.every(isType) && (specifiersLeftIn(tree, importer)?.has(specifier) ?? true)
  }
  return walkImports(tree, entries, loadsAtOnce, edited)
}

const loadedAtStartup = perTree((tree) => walkStartup(tree, ENTRY_MARKS.flatMap(tree.mentioning)))

/** The other paths that every page would come to load, once `edited` have replaced their files and `created` are imported. */
export function addedAtStartup(tree: SourceTree, edited: SourceFile[], created: SourceFile[]): string[] {
  const before = loadedAtStartup(tree, undefined)
  if (!edited.some(({ path }) => before.has(path))) return []
  const after = walkStartup(tree, [...listAppFiles(before), ...created], edited)
  return [...after.keys()].filter((path) => !before.has(path) && !created.some((file) => file.path === path))
}
