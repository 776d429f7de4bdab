import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { ResolverFactory } from 'oxc-resolver'
import { oxcResolver } from './lazy.ts'
import { isSourcePath, readSource, type SourceFile, type Unreadable } from './source-file.ts'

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
}

/** As in Vite's `resolve.alias`. Those of a tsconfig need not be given. */
export interface Alias {
  find: string | RegExp
  replacement: string
}

const NOT_THE_APP = /^(\..*|node_modules|__tests__|__mocks__)$|\.(test|spec|stories|d)\.\w+$/
const OUTPUT_FOLDERS = new Set(['dist', 'build', 'coverage', 'public'])

/** Outlives a tree, so that a file is parsed again only when it has changed. */
const parses = new Map<string, { bytes: Buffer; file: SourceFile | Unreadable }>()

function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

function sourcePaths(folder: string, isRoot = true): string[] {
  return (unlessUnreadable(() => readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (NOT_THE_APP.test(entry.name) || (isRoot && OUTPUT_FOLDERS.has(entry.name))) return []
    return entry.isDirectory() ? sourcePaths(path, false) : entry.isFile() && isSourcePath(path) ? [path] : []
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

function withAlias(specifier: string, aliases: readonly Alias[]): string {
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
export function perTree<Key, Value>(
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

export function openSourceTree(root: string, aliases: readonly Alias[] = []): SourceTree {
  const read = memoize((path: string) => unlessUnreadable(() => readFileSync(path)))
  const unread = new Map<string, Unreadable>()
  const parse = memoize((path: string) => {
    const bytes = isSourcePath(path) ? read(path) : undefined
    if (!bytes) return undefined
    if (!parses.get(path)?.bytes.equals(bytes)) parses.set(path, { bytes, file: readSource(path, bytes) })
    const { file } = parses.get(path)!
    if (typeof file !== 'string') return file
    unread.set(path, file)
    return undefined
  })
  const pathsUnder = memoize((folder: string) => sourcePaths(folder).sort())
  const resolver = memoize(createResolver)
  const resolveFrom = memoize((importer: string) =>
    memoize((specifier: string) => {
      const aliased = withAlias(specifier, aliases)
      return (
        resolver('auto').resolveFileSync(importer, aliased).path ??
        // A tsconfig that cannot be read fails every import. And to Vite, `/src` is below the root.
        resolver(undefined).resolveFileSync(importer, aliased.startsWith('/') ? join(root, aliased) : aliased).path
      )
    }),
  )
  return {
    root,
    unread,
    file: (path) => parse(resolve(root, path)),
    resolve: (specifier, { path }) => resolveFrom(path)(specifier),
    mentioning: memoize((text) =>
      pathsUnder(resolve(root)).flatMap((path) => (read(path)?.includes(text) && parse(path)) || []),
    ),
  }
}
