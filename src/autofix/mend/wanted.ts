// What a hook reads on the page, and on which route.
import { getCallPath } from '../../core/call-path.ts'
import { findPrefetchesUnder, isQueryHook, resolveCallPath } from '../../analysis/queries/calls.ts'
import type { Call, Node } from '../../analysis/syntax/ast.ts'
import { routesLoadedBy } from '../frameworks/index.ts'
import { rankRoutes } from '../frameworks/patterns.ts'
import type { Route } from '../frameworks/route.ts'
import { listRenderPaths } from '../frameworks/sightings.ts'
import { refuse } from '../refusal.ts'
import { eitherOf } from '../trace/clauses.ts'
import { queryFingerprint } from '../trace/fingerprint.ts'
import { listParts } from '../trace/holes.ts'
import { mayHaveKey } from '../trace/keys.ts'
import { readsOf, type Read } from '../trace/reads.ts'
import { frameOf } from '../trace/route.ts'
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

export function findCalls({ finding, tree }: Case): Node[] {
  return resolveCallPath(tree, getCallPath(finding))
}

function obstaclesIn({ clauses }: Read): number {
  return clauses.flatMap(({ values }) => values.flatMap(listParts)).filter(({ kind }) => kind === 'blocked').length
}

function unprefetched({ tree, queries }: Case, route: Route, reads: Read[], besides?: Node): Read[] {
  const frame = frameOf(tree, route)
  const calls = findPrefetchesUnder(tree, route.loader)
  const seen = new Set(
    calls.flatMap((call) =>
      call !== besides && call.arguments[0] ? queryFingerprint(tree, trace(call.arguments[0], frame)) : [],
    ),
  )
  const byQuery = new Map<string, Read[]>()
  for (const read of reads) {
    const print = queryFingerprint(tree, read.options)
    const wasSeen = queries.length === 0 || queries.some(({ key }) => mayHaveKey(read.options, key, read.frame))
    if (wasSeen && !seen.has(print)) byQuery.set(print, [...(byQuery.get(print) ?? []), read])
  }
  // Several ways can lead to one query. Any of them will do, and together they may need no condition.
  return [...byQuery.values()].map((ways) => {
    const clauses = eitherOf(
      ways.map((way) => way.clauses),
      route.site,
    )
    const plainest = ways.reduce((best, way) => (obstaclesIn(way) < obstaclesIn(best) ? way : best))
    const isWhole =
      obstaclesIn({ ...plainest, clauses }) === 0 &&
      !(clauses[0]?.source === route.site && ways.some((way) => way.clauses.some((one) => one.isPremise || one.item)))
    return isWhole ? { ...plainest, clauses } : plainest
  })
}

/** Of a route and one inside it, the outer serves both, unless more stands in its way. Gives nothing for other pairs. */
function betterOf(one: Wanted, other: Wanted): Wanted | undefined {
  const isAround = (outer: Wanted, inner: Wanted): boolean => inner.route.parents()?.includes(outer.route) ?? false
  const [outer, inner] = isAround(one, other) ? [one, other] : [other, one]
  const obstacles = ({ reads }: Wanted): number => Math.min(...reads.map(obstaclesIn))
  return isAround(outer, inner) ? (obstacles(inner) < obstacles(outer) ? inner : outer) : undefined
}

/** `replaced` is a prefetch that does not count, because it is about to be rewritten. */
export function wantedBy(subject: Case, replaced?: Node): Wanted {
  const { tree, url, judgement } = subject
  const [hook, ...callers] = findCalls(subject)
  if (judgement.load.library.adapter !== 'react') refuse('edits are written for React apps only')
  if (hook?.type !== 'CallExpression' || !isQueryHook(tree, hook as Call))
    refuse("the hook's options are made inside a package")
  const sightings = listRenderPaths(tree, hook, callers)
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
      const nested = wanted && betterOf(wanted, { route, reads })
      if (wanted && nested === wanted) continue
      if (wanted && !nested) {
        const files = new Set([wanted.route, route].map(({ site }) => fileName(tree, site)))
        refuse(`several routes share the hook (in ${[...files].join(' and ')}), and nothing tells which this is`)
      }
      if (route.loader && routesLoadedBy(tree, route.loader).some(({ site }) => site !== route.site))
        refuse('other routes share the loader')
      wanted = { route, reads }
    }
    if (wanted) return wanted
  }
  return refuse(
    sightings.length > 0
      ? 'no route that renders the hook here lacks a prefetch of it'
      : 'no route of TanStack Router, React Router or Next.js was found to render the hook',
  )
}
