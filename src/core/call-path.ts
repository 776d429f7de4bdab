import type { QueryKey, Site } from './events.ts'
import type { Load } from './facts/load.ts'
import { formatLocation, type Location } from './places/locations.ts'

const MOST_CALLERS = 3

interface Places {
  helpers?: Location[]
  location?: Location
  callers?: Location[]
}

/** Finds the line that chose a call's query. `from` is a caller to take in its place. */
export function locateCall(
  site: Site | undefined,
  { locate, source, routeFiles = [] }: Pick<Load, 'locate' | 'source' | 'routeFiles'>,
  { from, key }: { from?: Location; key?: QueryKey } = {},
): Places {
  const whole = locate(site)
  const start = from ? whole.findIndex((location) => formatLocation(location) === formatLocation(from)) : 0
  const path = from && start < 0 ? [from] : whole.slice(start)
  const count = from || path.length < 2 ? 0 : source.countHelpers(path)
  // Ids are left out, so that the rows of a list ask one question.
  const words = JSON.stringify(key ?? []).match(/(?<![\w-])[a-z][a-z_-]*(?![\w-])/gi)
  const unseen = !from && words && path.length > 0 && source.findUnseenCaller(path, words, routeFiles)
  if (unseen) return { helpers: path.slice(0, count + 1), location: unseen }
  const [location, ...callers] = path.slice(count, count + 1 + MOST_CALLERS)
  return {
    helpers: count > 0 ? path.slice(0, count) : undefined,
    location,
    callers: callers.length > 0 ? callers : undefined,
  }
}

/** From the library's call outwards. */
export function getCallPath({ helpers = [], location, callers = [] }: Places): Location[] {
  return location ? [...helpers, location, ...callers] : []
}
