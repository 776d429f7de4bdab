import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { LRUCache } from 'lru-cache'
import type { ResolverFactory } from 'oxc-resolver'
import { createDebugger } from '../../core/debug.ts'
import type { RouteTable } from '../../core/routes.ts'
import { oxcResolver } from '../lazy.ts'
import { isSourcePath, readSource, type SourceFile, type Unreadable } from '../syntax/source-file.ts'

/** The app's code at one moment: each file is read at most once. */
export interface SourceTree {
  root: string
  /** The path is absolute, or relative to the root. */
  file(path: string): SourceFile | undefined
  /** The path that an import leads to, be it in the app or in a package. */
  resolve(specifier: string, importer: SourceFile): string | undefined
  /** The app's files that hold this text, tests and stories aside. */
  mentioning(text: string): SourceFile[]
  /** The files that were asked for and could not be read. What they hold is unknown. */
  unread: Map<string, Unreadable>
  /** The framework's own routes, where a dev server has told them. */
  table?: RouteTable
}

/** As in Vite's `resolve.alias`. Those of a tsconfig need not be given. */
export interface Alias {
  find: string | RegExp
  replacement: string
}

const debug = createDebugger('source')

const NOT_THE_APP = /^(\..*|node_modules|__tests__|__mocks__)$|\.(test|spec|stories|d)\.\w+$/
/** These say where an import leads. */
const MANIFESTS = ['package.json', 'tsconfig.json', 'tsconfig.app.json', 'jsconfig.json']
const OUTPUT_FOLDERS = new Set(['dist', 'build', 'coverage', 'public'])

/** Outlives a tree, so that a file is parsed again only when it has changed. */
const parses = new Map<string, { bytes: Buffer; file: SourceFile | Unreadable }>()

function tryToRead<Result>(path: string, read: () => Result): Result | undefined {
  try {
    return read()
  } catch (error) {
    debug.caught(`read ${path}`, error)
    return undefined
  }
}

function listSourcePaths(folder: string, isRoot = true): string[] {
  return (tryToRead(folder, () => readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (NOT_THE_APP.test(entry.name) || (isRoot && OUTPUT_FOLDERS.has(entry.name))) return []
    return entry.isDirectory() ? listSourcePaths(path, false) : entry.isFile() && isSourcePath(path) ? [path] : []
  })
}

function createResolver(tsconfig?: 'auto'): ResolverFactory {
  return new (oxcResolver().ResolverFactory)({
    tsconfig,
    extensions: ['.tsx', '.ts', '.jsx', '.js', '.mts', '.mjs'],
    extensionAlias: { '.js': ['.ts', '.tsx', '.js'], '.jsx': ['.tsx', '.jsx'], '.mjs': ['.mts', '.mjs'] },
    conditionNames: ['import', 'module', 'default'],
  })
}

function applyAlias(specifier: string, aliases: readonly Alias[]): string {
  const alias = aliases.find(({ find }) =>
    typeof find === 'string' ? specifier === find || specifier.startsWith(`${find}/`) : specifier.search(find) >= 0,
  )
  return alias ? specifier.replace(alias.find, alias.replacement) : specifier
}

function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>()
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key))
    return known.get(key) as Value
  }
}

/** Remembers a question's answers for as long as the tree that they are about. */
export function memoizePerTree<Key, Value>(
  compute: (tree: SourceTree, key: Key) => Value,
): (tree: SourceTree, key: Key) => Value {
  const known = new WeakMap<SourceTree, (key: Key) => Value>()
  return (tree, key) => {
    if (!known.has(tree))
      known.set(
        tree,
        memoize((asked) => compute(tree, asked)),
      )
    return known.get(tree)!(key)
  }
}

interface Snapshot {
  tree: SourceTree
  /** Whether all that the tree has seen is still so. */
  isCurrent(): boolean
}

const readBytes = (path: string): Buffer | undefined =>
  existsSync(path) ? tryToRead(path, () => readFileSync(path)) : undefined

function takeSnapshot(root: string, aliases: readonly Alias[]): Snapshot {
  const contents = new Map<string, Buffer | undefined>()
  function read(path: string): Buffer | undefined {
    if (!contents.has(path)) contents.set(path, readBytes(path))
    return contents.get(path)
  }
  const list = (): string[] => listSourcePaths(resolve(root)).sort()
  let paths: string[] | undefined
  for (const name of MANIFESTS) read(resolve(root, name))
  const unread = new Map<string, Unreadable>()
  const parse = memoize((path: string) => {
    const bytes = isSourcePath(path) ? read(path) : undefined
    if (!bytes) return void debug.skipped(path, 'it is missing, or is not JavaScript or TypeScript')
    if (!parses.get(path)?.bytes.equals(bytes)) parses.set(path, { bytes, file: readSource(path, bytes) })
    const { file } = parses.get(path)!
    if (typeof file !== 'string') return file
    unread.set(path, file)
    debug.skipped(path, `it ${file}`)
    return undefined
  })
  const resolver = memoize(createResolver)
  const resolveFrom = memoize((importer: string) =>
    memoize((specifier: string) => {
      // A new file can change where an import leads.
      paths ??= list()
      const aliased = applyAlias(specifier, aliases)
      const found = resolver('auto').resolveFileSync(importer, aliased)
      // A tsconfig that cannot be read fails every import. And to Vite, `/src` is below the root.
      const path =
        found.path ??
        resolver(undefined).resolveFileSync(importer, aliased.startsWith('/') ? join(root, aliased) : aliased).path
      if (!path) debug.skipped(`the import of ${specifier} in ${importer}`, `it was not resolved (${found.error})`)
      return path
    }),
  )
  const tree: SourceTree = {
    root,
    unread,
    file: (path) => parse(resolve(root, path)),
    resolve: (specifier, { path }) => resolveFrom(path)(specifier),
    mentioning: memoize((text) =>
      (paths ??= list()).flatMap((path) => (read(path)?.includes(text) && parse(path)) || []),
    ),
  }
  function isAsRead([path, bytes]: [string, Buffer | undefined]): boolean {
    const now = readBytes(path)
    return now && bytes ? now.equals(bytes) : now === bytes
  }
  return { tree, isCurrent: () => (!paths || list().join() === paths.join()) && [...contents].every(isAsRead) }
}

/** An install, or a new file outside the root, can change where an import leads unseen. So none is kept for long. */
const snapshots = new LRUCache<string, Snapshot>({ max: 4, ttl: 120_000 })

/** While no file has changed this is the same tree, with all that has been worked out about it. */
export function openSourceTree(root: string, aliases: readonly Alias[] = []): SourceTree {
  const name = JSON.stringify([root, aliases.map(({ find, replacement }) => [String(find), replacement])])
  const known = snapshots.get(name)
  if (known?.isCurrent()) return known.tree
  const snapshot = takeSnapshot(root, aliases)
  snapshots.set(name, snapshot)
  return snapshot.tree
}
