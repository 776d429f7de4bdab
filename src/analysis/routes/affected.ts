import { relative, resolve } from 'pathe'
import type { Route } from '../../core/routes.ts'
import { walkImports, type ImportEdge, type Modules } from '../modules/import-graph.ts'
import type { SourceTree } from '../modules/source-tree.ts'

/** A component file may use others with no import, and `import.meta.glob` names none. */
function hidesImports(modules: Modules, tree: SourceTree): boolean {
  return [...modules].some(([path, file]) =>
    file
      ? path.endsWith('.vue') || file.text.includes('import.meta.glob')
      : tree.unread.has(path) || path.endsWith('.mdx'),
  )
}

/** The routes that a change to these files can affect. `cause` is the file, if any, for which that is all of them. */
export function findAffectedRoutes(
  tree: SourceTree,
  routes: readonly Route[],
  changed: readonly string[],
): { patterns: string[]; cause?: string } {
  const toPath = (file: string): string => resolve(tree.root, file)
  const listOwn = ({ file, modules }: Route): string[] => [file, ...modules].map(toPath)
  const loaded = routes.map((route) => {
    const modules = walkImports(
      tree,
      listOwn(route).flatMap((path) => tree.file(path) ?? []),
      () => true,
    )
    for (const path of listOwn(route)) if (!modules.has(path)) modules.set(path, undefined)
    return { route, modules }
  })
  const placed = new Set(loaded.flatMap(({ modules }) => [...modules.keys()]))

  // What no route imports, such as the app's entry or its middleware, may run for any of them.
  const routeFiles = new Set(routes.flatMap(listOwn))
  const leavesRoutes = ({ specifier, importer }: ImportEdge): boolean =>
    !routeFiles.has(tree.resolve(specifier, importer) ?? '')
  const shared = walkImports(
    tree,
    tree.mentioning('').filter(({ path }) => !placed.has(path)),
    leavesRoutes,
  )

  const paths = changed.map(toPath)
  const cause = paths.find((path) => !placed.has(path) || shared.has(path))
  if (cause) return { patterns: routes.map(({ pattern }) => pattern), cause: relative(tree.root, cause) }
  const mayBeHidden = paths.some((path) => !routeFiles.has(path))
  const affected = loaded.filter(
    ({ modules }) => paths.some((path) => modules.has(path)) || (mayBeHidden && hidesImports(modules, tree)),
  )
  return { patterns: affected.map(({ route }) => route.pattern) }
}
