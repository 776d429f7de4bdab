import { existsSync, readdirSync } from 'node:fs'
import { join, relative } from 'pathe'
import { groupBy } from '../../../core/group-by.ts'
import type { Route, RouteTable } from '../../../core/routes.ts'

/** The paths of the files below a folder, from that folder. */
export function listFiles(folder: string): string[] {
  if (!existsSync(folder)) return []
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort()
}

export function joinPattern(...parts: (string | undefined)[]): string {
  return `/${parts.flatMap((part) => part?.split('/').filter(Boolean) ?? []).join('/')}`
}

/** A child's path that starts with a slash repeats those of its parents. */
export function joinNested(paths: (string | undefined)[]): string {
  return joinPattern(
    ...paths.slice(
      Math.max(
        0,
        paths.findLastIndex((path) => path?.startsWith('/')),
      ),
    ),
  )
}

/** Takes routes with absolute paths. Those of one pattern, such as a layout and its index, become the last of them. */
export function createTable(root: string, base: string, found: Route[]): RouteTable | undefined {
  const routes = [...groupBy(found, ({ pattern }) => pattern).values()].map((same): Route => {
    const { pattern, file, line } = same.at(-1)!
    const modules = new Set(same.flatMap((route) => [...route.modules, route.file]))
    modules.delete(file)
    return { pattern, file: relative(root, file), line, modules: [...modules].map((path) => relative(root, path)) }
  })
  return routes.length > 0 ? { base, routes: routes.sort((a, b) => (a.pattern < b.pattern ? -1 : 1)) } : undefined
}
