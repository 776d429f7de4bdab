import type { Audit, Report } from '../audit/finding.ts'
import { formatLocation } from '../audit/places/locations.ts'
import { plural } from '../audit/phrases.ts'
import { isGitHubActions, publishToGitHub } from '../report/github.ts'
import { groupBy } from '../audit/group-by.ts'
import { countSeverities } from '../report/groups.ts'
import { digest } from '../report/run-summary.ts'
import { commentLines } from '../report/silenced.ts'
import { heading, type ExcerptOf } from '../report/terminal.ts'
import { formatCounts, inert } from '../report/text.ts'
import type { CheckOptions } from './arguments.ts'
import { auditsOf, type Audits } from './audits.ts'
import { applyBaseline, type Baseline } from './baseline.ts'
import type { Crawl } from './crawl.ts'
import type { Fixing } from './fix/fixer.ts'
import { shareRisks } from './fix/risks.ts'
import { dryRunLines, fixingLines } from './fix/summary.ts'
import type { Result, Session } from './session.ts'
import { doubtLines, namesOf, personalLines, personalQueries } from './visitors/summary.ts'

export const EXIT = { clean: 0, findings: 1, unaudited: 2 } as const

const ROUTES_NAMED = 3

export interface Outcome extends Crawl {
  baseline?: Baseline
  fixing?: Fixing
}

const isNavigation = ({ from }: Audit): boolean => from !== undefined

/** A dry run prints the diffs by themselves. */
function withoutDiffs(audit: Audit): Audit {
  return { ...audit, findings: audit.findings.map((finding) => ({ ...finding, diff: undefined })) }
}

/** The dev server has read the source already, and may not share this machine's paths. */
function excerptsIn(results: Result[]): ExcerptOf {
  const excerpts = new Map(
    results.flatMap(({ view }) =>
      view.groups.flatMap(({ members: [first], excerpt }) =>
        first?.place ? [[formatLocation(first.place), excerpt] as const] : [],
      ),
    ),
  )
  return (location) => excerpts.get(formatLocation(location))
}

/** Why a lack of findings would prove nothing, with the remedy. */
function blindSpots({ results, failures }: Audits): string[] {
  const pages = results.filter(({ audit }) => !isNavigation(audit)).map(({ view }) => view)
  const halfSeen = pages.filter(({ serverRendered, sawServer }) => serverRendered && !sawServer)
  if (halfSeen.length > 0)
    return [
      `The plugin did not see the server render ${plural(halfSeen.length, 'page')}, so faults there may have gone unreported. Point --url at the Vite dev server itself, with no proxy between, and have the app render through Vite.`,
    ]
  const sawSomething = pages.length < results.length || pages.some(({ serverRendered }) => serverRendered)
  if (sawSomething || failures.length > 0) return []
  return [
    'No page was rendered by a server, so nothing was checked. If the app has its own server, start it and pass --url. If it has loaders and no server, pass --navigate.',
  ]
}

/** Each notice once, after the routes that have it. */
function noticeLines(audits: Audit[]): string[] {
  const said = audits.flatMap(({ name, notices = [] }) => notices.map((notice) => ({ name, notice })))
  return [...groupBy(said, ({ notice }) => notice)].map(([notice, routes]) => {
    const names = [...new Set(routes.map(({ name }) => name))]
    const rest = names.length > ROUTES_NAMED ? ` and ${names.length - ROUTES_NAMED} more` : ''
    return inert(`${names.slice(0, ROUTES_NAMED).join(', ')}${rest}: ${notice}`)
  })
}

/** Several visitors' audits of one route count once. */
const countRoutes = (audits: Audit[]): number => new Set(audits.map(({ from, name }) => `${from} ${name}`)).size

function headlineOf(audits: Audit[], counts: string, failures: Audit[], { options, visitors }: Session): string {
  const pages = plural(countRoutes(audits.filter((audit) => !isNavigation(audit))), 'page')
  const navigations = options.navigate ? ` and ${plural(countRoutes(audits.filter(isNavigation)), 'navigation')}` : ''
  const names = options.visitors ? ` as ${namesOf(visitors)}` : ''
  const failed = failures.length > 0 ? ` ${plural(countRoutes(failures), 'route')} could not be audited.` : ''
  return `Checked ${pages}${navigations}${names}: ${counts}.${failed}`
}

function reportOf(all: Audit[], { navigate }: CheckOptions): Report {
  // A route that was also reached by its link comes before its own first load.
  const navigations = all.filter(isNavigation).sort((a, b) => Number(a.from === '') - Number(b.from === ''))
  return {
    version: 1,
    audits: all.filter((audit) => !isNavigation(audit)),
    navigations: navigate ? navigations : undefined,
  }
}

/** Prints the result of a check, and returns its exit code. */
export function conclude(outcome: Outcome, session: Session, write: (text: string) => void): number {
  const { tours, unvisited, baseline, fixing } = outcome
  const { options, scrubber, comparer } = session
  shareRisks(tours)
  const all = auditsOf(tours, session)
  const { results } = all
  const { audits, notes, failures, personal } = scrubber.data({
    ...(baseline ? applyBaseline(baseline, all, session) : { audits: results.map(({ audit }) => audit), notes: [] }),
    failures: all.failures,
    personal: options.visitors && personalQueries(results, comparer!),
  })
  const excerptOf = excerptsIn(results)
  const { groups, blocks } = digest(options.fix === 'print' ? audits.map(withoutDiffs) : audits, (...at) =>
    scrubber.data(excerptOf(...at)),
  )
  const { errors, warnings } = countSeverities(groups.flat())
  const blind = blindSpots(all)
  const headline = headlineOf(audits, formatCounts(groups.flat()), failures, session)
  // With --navigate, that no server rendered a page is no news.
  const explained = results
    .filter(({ view }) => view.serverRendered || view.from !== undefined || !options.navigate)
    .map(({ audit }) => audit)
  const lines = [
    heading(headline),
    ...noticeLines([...failures, ...scrubber.data(explained)]),
    ...commentLines(audits).map(inert),
    ...notes,
    ...(options.visitors ? doubtLines(session.visitors, comparer!) : []),
    unvisited > 0 &&
      `The crawl stopped at its limit, with ${plural(unvisited, 'link')} unvisited. Raise it with --max-pages.`,
    warnings > options.maxWarnings &&
      `That is more warnings than the ${options.maxWarnings} that --max-warnings allows.`,
    ...blind,
  ].filter((line) => typeof line === 'string')
  const edits = fixing
    ? fixingLines(fixing, audits, session)
    : options.fix === 'print'
      ? dryRunLines(audits, session)
      : []

  const print = options.json ? console.error : write
  print(
    `\n${[...blocks, personalLines(personal ?? []).join('\n'), edits.join('\n'), lines.join('\n')].filter(Boolean).join('\n\n')}`,
  )
  if (isGitHubActions()) publishToGitHub(groups, headline, process.cwd(), print)
  const report = { ...reportOf([...audits, ...scrubber.data(all.refusals), ...failures], options), personal }
  if (options.json) write(JSON.stringify(report, undefined, 2))
  if (failures.length > 0 || blind.length > 0) return EXIT.unaudited
  return errors > 0 || warnings > options.maxWarnings ? EXIT.findings : EXIT.clean
}
