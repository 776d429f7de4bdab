import { createDebugger } from '../../core/debug.ts'
import type { Route } from './route.ts'

const debug = createDebugger('fixes')

function splitPath(path: string): string[] {
  return path.split('/').filter(Boolean)
}

/** Static segments count for more than params, and a whole match for more than a layout's. */
function score(pattern: string[], path: string[], isLayout: boolean): number {
  const [head, ...rest] = pattern
  if (head === undefined) return path.length === 0 ? 1000 : isLayout ? 0 : -Infinity
  if (head === '*') return 999
  const skipped = head.endsWith('?') ? score(rest, path, isLayout) : -Infinity
  const weight = head.startsWith(':')
    ? 2
    : head.replace('?', '').toLowerCase() === path[0]?.toLowerCase()
      ? 3
      : -Infinity
  return path.length === 0 ? skipped : Math.max(skipped, weight + score(rest, path.slice(1), isLayout))
}

function getPathname(url: string): string[] {
  const { pathname } = new URL(url, 'http://localhost')
  try {
    return splitPath(decodeURI(pathname))
  } catch (error) {
    debug.caught("decode the page's path", error)
    return splitPath(pathname)
  }
}

/** The routes that can be on the page at this URL, in groups that fit it equally well, the best first. */
export function rankRoutes(routes: Route[], url: string | undefined): Route[][] {
  if (url === undefined) return routes.length > 0 ? [routes] : []
  const path = getPathname(url)
  // The second try allows for a base path or a locale that the router strips.
  for (const tried of [path, path.slice(1)]) {
    const groups = new Map<number, Route[]>()
    for (const route of routes) {
      const fit = route.pattern === undefined ? 500 : score(splitPath(route.pattern), tried, route.isLayout)
      // A layout with no path of its own fits any URL, but is on the page only with a route inside it.
      const isAbsent = route.patternsInside?.every((inner) => score(splitPath(inner), tried, false) < 0)
      if (fit >= 0 && !isAbsent) groups.set(fit, [...(groups.get(fit) ?? []), route])
    }
    if (groups.size > 0) return [...groups].sort(([a], [b]) => b - a).map(([, group]) => group)
  }
  return []
}

/** Whether the route's own pattern has this param, and whether it can be missing. */
export function findParam(pattern: string | undefined, name: string): 'required' | 'optional' | undefined {
  const segments = splitPath(pattern ?? '')
  if (segments.includes(`:${name}`)) return 'required'
  return segments.includes(`:${name}?`) || (segments.includes('*') && ['*', '_splat'].includes(name))
    ? 'optional'
    : undefined
}
