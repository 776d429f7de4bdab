// What a hook reads on the page, and on which route.
import { descendants, type Call, type Node } from '../../source/ast.ts'
import { callsAlong } from '../../source/answers.ts'
import { isPrefetchCall } from '../../source/calls.ts'
import { rankRoutes } from '../frameworks/patterns.ts'
import { frameOf, type Route } from '../frameworks/route.ts'
import { refuse } from '../refusal.ts'
import { queryFingerprint } from '../trace/fingerprint.ts'
import { isQueryHook } from '../trace/hooks.ts'
import { readsOf, type Read } from '../trace/reads.ts'
import { sightingsOf } from '../trace/sightings.ts'
import { trace } from '../trace/trace.ts'
import type { Case } from './mender.ts'
import { fileName } from './wording.ts'

export interface Wanted {
  route: Route
  /** The reads that the route's loader does not prefetch. */
  reads: Read[]
}

/** The shortest ways to a hook come first. The rest are mostly menus and dialogs. */
const MOST_SIGHTINGS = 12

export function callsOf({ finding: { location, callers = [] }, tree }: Case): Node[] {
  return location ? callsAlong(tree, [location, ...callers]) : []
}

function unprefetched({ tree }: Case, route: Route, reads: Read[], besides?: Node): Read[] {
  const frame = frameOf(tree, route)
  const calls = route.loader ? descendants(route.loader).filter(isPrefetchCall) : []
  const seen = new Set(
    calls.flatMap((call) =>
      call !== besides && call.arguments[0] ? queryFingerprint(tree, trace(call.arguments[0], frame)) : [],
    ),
  )
  return reads.filter(({ options }) => {
    const print = queryFingerprint(tree, options)
    return !seen.has(print) && seen.add(print)
  })
}

/** `replaced` is a prefetch that does not count, because it is about to be rewritten. */
export function wantedBy(subject: Case, replaced?: Node): Wanted {
  const { tree, url, judgement } = subject
  const [hook, ...callers] = callsOf(subject)
  if (judgement.load.library.adapter !== 'react') refuse('edits are written for React apps only')
  if (hook?.type !== 'CallExpression' || !isQueryHook(tree, hook as Call))
    refuse("the hook's options are made inside a package")
  const sightings = sightingsOf(tree, hook, callers)
  for (const routes of rankRoutes([...new Set(sightings.map(({ route }) => route))], url)) {
    let wanted: Wanted | undefined
    for (const route of routes) {
      const own = sightings.filter((sighting) => sighting.route === route).slice(0, MOST_SIGHTINGS)
      const reads = unprefetched(
        subject,
        route,
        own.flatMap((sighting) => readsOf(tree, sighting)),
        replaced,
      )
      if (reads.length === 0) continue
      if (wanted) {
        const files = new Set([wanted.route, route].map(({ site }) => fileName(tree, site)))
        refuse(`several routes share the hook (in ${[...files].join(' and ')}), and nothing tells which this is`)
      }
      wanted = { route, reads }
    }
    if (wanted) return wanted
  }
  return refuse(
    sightings.length > 0
      ? 'no route that renders the hook here lacks a prefetch of it'
      : 'no route of TanStack Router or React Router was found to render the hook',
  )
}
