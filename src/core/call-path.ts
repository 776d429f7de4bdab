import type { Site } from './events.ts'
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
  { locate, source }: Pick<Load, 'locate' | 'source'>,
  from?: Location,
): Places {
  const whole = locate(site)
  const start = from ? whole.findIndex((location) => formatLocation(location) === formatLocation(from)) : 0
  const path = from && start < 0 ? [from] : whole.slice(start)
  const helpers = path.slice(0, from || path.length < 2 ? 0 : source.countHelpers(path))
  const [location, ...callers] = path.slice(helpers.length, helpers.length + 1 + MOST_CALLERS)
  return {
    helpers: helpers.length > 0 ? helpers : undefined,
    location,
    callers: callers.length > 0 ? callers : undefined,
  }
}

/** From the library's call outwards. */
export function getCallPath({ helpers = [], location, callers = [] }: Places): Location[] {
  return location ? [...helpers, location, ...callers] : []
}
