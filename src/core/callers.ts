import type { Site } from './events.ts'
import type { Load } from './facts/load.ts'
import type { Finding, Location } from './finding.ts'
import { groupBy } from './group-by.ts'
import { formatLocation } from './places/locations.ts'

const MOST_CALLERS = 3

type Places = Pick<Finding, 'helpers' | 'location' | 'callers'>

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

/** A custom hook's line may serve unrelated queries, which its callers tell apart. */
export function getHookCaller({ location, callers }: Finding): Location | undefined {
  return location?.name?.startsWith('use') ? callers?.[0] : undefined
}

/** Each line that needs a comment for these findings. In a custom hook, one would silence the hook's other uses too. */
export function getCommentLocations(findings: readonly Finding[]): Location[] {
  const places = findings.flatMap((finding) => getHookCaller(finding) ?? finding.location ?? [])
  return [...groupBy(places, ({ file, line }) => `${file}:${line}`).values()].map(([place]) => place)
}
