// The modules that every page loads under TanStack Router, which splits off a route's components and keeps its loader.
import { descendants, isFunction, nameOf, stringValue, type Node } from './ast.ts'
import { importOf } from './definitions.ts'
import { isRouteCall, fileRouteId } from './loader-data.ts'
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

const leftIn = new WeakMap<Node, Set<string>>()

/** The compiler cuts components and server functions out of such a file, and then what only they used. */
function specifiersLeftIn({ program }: SourceFile): Set<string> {
  if (leftIn.has(program)) return leftIn.get(program)!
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
  leftIn.set(program, specifiers)
  return specifiers
}

/** The paths that a module loads before it runs. */
const importsAtOnce = perTree((tree, file: SourceFile): string[] => {
  const isCut = splitsRoutes(tree, undefined) && /create(FileRoute|ServerFn|IsomorphicFn)\(/.test(file.text)
  const left = isCut ? specifiersLeftIn(file) : undefined
  return file.program.body.flatMap((node) => {
    const specifier = 'source' in node && !isType(node) ? stringValue(node.source) : undefined
    if (!specifier || ('exportKind' in node && node.exportKind === 'type')) return []
    const names = node.type === 'ImportDeclaration' ? node.specifiers : []
    if (names.length > 0 && (names.every(isType) || (left && !left.has(specifier)))) return []
    return tree.resolve(specifier, file) ?? []
  })
})

/** `edited` stand in for the files of their paths. What lies inside a package is not followed. */
function loadedFrom(tree: SourceTree, entries: Iterable<string>, edited: SourceFile[] = []): Set<string> {
  const paths = new Set(entries)
  for (const path of paths) {
    const file = edited.find((one) => one.path === path) ?? (!path.includes('node_modules') && tree.file(path))
    for (const next of file ? importsAtOnce(tree, file) : []) paths.add(next)
  }
  return paths
}

const loadedAtStartup = perTree((tree): Set<string> =>
  loadedFrom(
    tree,
    ENTRY_MARKS.flatMap(tree.mentioning).map(({ path }) => path),
  ),
)

/** The other paths that every page would come to load, once `edited` have replaced their files and `created` are imported. */
export function addedAtStartup(tree: SourceTree, edited: SourceFile[], created: SourceFile[]): string[] {
  const before = loadedAtStartup(tree, undefined)
  if (!edited.some(({ path }) => before.has(path))) return []
  const entries = new Set([...before, ...created.map(({ path }) => path)])
  return [...loadedFrom(tree, entries, [...edited, ...created])].filter((path) => !entries.has(path))
}
