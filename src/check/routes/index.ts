// Decides which pages a check loads, and loads them.
import type { Audit, RouteStatus } from '../../core/finding.ts'
import { plural } from '../../core/phrases.ts'
import { findLocalRoot } from '../app/plugin-client.ts'
import type { Session } from '../session.ts'
import { listReportedVisits, type RouteResult } from '../targets.ts'
import { findLostSessions } from '../visitors/lost-sessions.ts'
import { loadAllRoutes, showsContent } from './all-routes.ts'
import { listChangedFiles } from './changed.ts'
import { clickLinks } from './clicks.ts'
import { crawl, type Pages } from './crawl.ts'
import { isWithheld, Queue } from './queue.ts'
import type { Schedule } from './schedule.ts'
import { assessRoute } from './statuses.ts'

export interface Coverage {
  results: RouteResult[]
  /** Absent without a route table. */
  routes?: RouteStatus[]
  /** The audits that hold `unchecked-route` findings. */
  unchecked: Audit[]
  /** Some URL that should have been loaded was not. */
  cutShort: boolean
  notes: string[]
  problems: string[]
}

/** The routes that are this run's to report, and which of them are unchanged. */
export interface Selection {
  own: string[]
  unchanged: Set<string>
  notes: string[]
}

export async function selectRoutes({ options, table, plugin }: Session): Promise<Selection> {
  const { shard, changed, cwd } = options
  const patterns = table?.routes.map(({ pattern }) => pattern) ?? []
  const own = patterns.filter((_, place) => !shard || place % shard.total === shard.index - 1)
  if (changed === undefined || !table) return { own, unchanged: new Set(), notes: [] }
  const affected = await plugin.ask('affected', {
    files: listChangedFiles(changed, findLocalRoot(plugin.project, cwd)),
  })
  return {
    own,
    unchanged: new Set(patterns.filter((pattern) => !affected.patterns.includes(pattern))),
    notes: affected.cause ? [`${affected.cause} has changed, which may affect any route.`] : [],
  }
}

async function loadTable(
  schedule: Schedule,
  { own, unchanged, notes }: Selection,
): Promise<Coverage & { all: RouteResult[] }> {
  const { session } = schedule
  const wanted = new Set(own.filter((pattern) => !unchanged.has(pattern)))
  const { shard } = session.options
  const { records, results } = await loadAllRoutes(schedule, wanted, shard !== undefined && shard.index > 1)
  const assessed = records
    .filter(({ route }) => own.includes(route.pattern))
    .map((record): ReturnType<typeof assessRoute> =>
      record.isWanted
        ? assessRoute(record, session)
        : { status: { route: record.route.pattern, status: 'unchanged', urls: [] } },
    )
  return {
    all: results,
    // What failed at a URL that the check chose is told by its route's finding.
    results: results.filter((result) => result.target.named || (showsContent(result) && !result.target.onlyFor)),
    routes: assessed.map(({ status }) => status),
    unchecked: assessed.flatMap(({ audit }) => audit ?? []),
    cutShort: false,
    notes,
    problems: [],
  }
}

function describeLimit({ unvisited }: Pages, { options }: Session): Pick<Coverage, 'notes' | 'problems'> {
  const lines =
    unvisited > 0
      ? [`The crawl stopped at its limit, with ${plural(unvisited, 'link')} unvisited. Raise it with --max-pages.`]
      : []
  return options.maxPages === undefined ? { notes: [], problems: lines } : { notes: lines, problems: [] }
}

/** Loads again what was judged before the app had shown that it prefetches. */
async function repeatWithheld(results: RouteResult[], schedule: Schedule): Promise<RouteResult[]> {
  const hasNavigation = (result: RouteResult): boolean =>
    listReportedVisits(result).some((visit) => visit.results.some(({ view }) => view.from !== undefined))
  if (results.filter(hasNavigation).every(isWithheld)) return results
  const queue = new Queue(schedule)
  for (const { target } of results.filter(isWithheld)) queue.add(target)
  await queue.drain()
  return results.map((result) => queue.results.find(({ target }) => target === result.target) ?? result)
}

export async function loadPages(schedule: Schedule, selection: Selection): Promise<Coverage> {
  const { session } = schedule
  const { options, table } = session
  const byTable = options.all && table ? await loadTable(schedule, selection) : undefined
  const pages = byTable ? { results: byTable.results, unvisited: 0 } : await crawl(schedule)
  const loaded = byTable?.all ?? pages.results
  const clicks = options.navigate ? await clickLinks(loaded, schedule, byTable !== undefined) : undefined
  const unvisited = Math.max(pages.unvisited, clicks?.unvisited ?? 0)
  const limit = describeLimit({ ...pages, unvisited }, session)
  const reported = [...pages.results, ...(clicks?.results ?? [])].filter(({ target }) => target.onlyFor !== 'links')
  const results = await repeatWithheld(reported, schedule)
  // Either makes every later route look unchecked.
  const lost = await session.plugin.ask('project', {}).then(
    () => findLostSessions(loaded, schedule),
    () => ['The dev server stopped answering before the check was done. Read its output for the cause.'],
  )
  const noTable = 'No route table was found, so the check followed links. It cannot know of a page that none leads to.'
  return {
    results,
    routes: byTable?.routes,
    unchecked: lost.length > 0 ? [] : (byTable?.unchecked ?? []),
    cutShort: unvisited > 0 || lost.length > 0 || session.signal.aborted,
    notes: [...(byTable?.notes ?? (options.all ? [noTable] : [])), ...limit.notes],
    problems: [...limit.problems, ...lost],
  }
}
