// What a route's pattern says: at which URLs it renders, and which params it has.
import { relative } from 'pathe'
import { createRouteFinder } from '../../core/routes.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import type { Route } from './route.ts'

function matches({ pattern, isLayout }: Route, url: string, base = '/'): boolean {
  const routes = [{ pattern: isLayout ? `${pattern}/*` : `${pattern}`, file: '', modules: [] }]
  return pattern === undefined || createRouteFinder({ base, routes })(url) !== undefined
}

/** Those of the routes that can be on the page at this URL. The framework's own table knows best. */
export function filterByUrl({ root, table }: SourceTree, routes: Route[], url: string | undefined): Route[] {
  if (url === undefined) return routes
  const page = createRouteFinder(table)(url)
  const isLoaded = ({ site, isNested }: Route): boolean =>
    !page || isNested || [page.file, ...page.modules].includes(relative(root, getFile(site).path))
  const found = routes.filter((route) => isLoaded(route) && matches(route, url, table?.base))
  // The router may strip a base path or a locale that no table tells of.
  return page || found.length > 0 ? found : routes.filter((route) => matches(route, url.replace(/^\/[^/?]*/, '')))
}

/** The params that the pattern names, each with its TypeScript type. */
export function listParams({ pattern = '' }: Route): Map<string, string> {
  const found = pattern.replace(/\$(?!\w)/, '{-$_splat}').matchAll(/(\[\[|\{-)?(?:\[?(\.\.\.)|[[:$])([\w-]+)(\?)?/g)
  return new Map(
    [...found].map(([, open, dots, name, mark]) => [
      name!,
      `string${dots ? '[]' : ''}${open || mark ? ' | undefined' : ''}`,
    ]),
  )
}
