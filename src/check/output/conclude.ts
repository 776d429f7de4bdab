import type { Audit, Report } from '../../core/finding.ts'
import { groupBy } from '../../core/group-by.ts'
import { plural } from '../../core/phrases.ts'
import { NOTICES } from '../../dev-server/assess-load.ts'
import { isGitHubActions, publishToGitHub } from '../../reporters/github.ts'
import { formatCounts, countSeverities } from '../../reporters/groups.ts'
import { summarizeRun } from '../../reporters/run-summary.ts'
import { formatCommentNotes } from '../../reporters/silenced.ts'
import { heading, type GetExcerpt } from '../../reporters/terminal.ts'
import { inert } from '../../core/text.ts'
import type { Scrubber } from '../../core/visitors/secrets.ts'
import type { CheckOptions } from '../../integrations/cli/arguments.ts'
import { applyBaseline, type Baseline } from './baseline.ts'
import { isFailure, type Check } from './check.ts'
import { shardReport } from './merge.ts'
import { personalLines } from '../visitors/summary.ts'
import { toPublicReport } from '../../reporters/json.ts'

export const EXIT = { clean: 0, findings: 1, unaudited: 2 } as const

const ROUTES_NAMED = 3

export interface Telling {
  options: Pick<CheckOptions, 'fix' | 'json' | 'maxWarnings' | 'shard'>
  baseline: Baseline | undefined
  scrubber: Scrubber
  getExcerpt: GetExcerpt
  /** What was, or would be, edited. It is given the audits as they are told. */
  editLines?(audits: Audit[]): string[]
}

const isNavigation = ({ from }: Audit): boolean => from !== undefined

/** A dry run prints the diffs by themselves. */
function withoutDiffs(audit: Audit): Audit {
  return { ...audit, findings: audit.findings.map((finding) => ({ ...finding, diff: undefined })) }
}

/** Why a lack of findings would prove nothing, with the remedy. */
function blindSpots({ audits, halfSeen, sawSomething }: Check, isShard: boolean): string[] {
  if (halfSeen.length > 0)
    return [
      `The plugin did not see the server render ${plural(halfSeen.length, 'page')}, so faults there may have gone unreported. Point --url at the dev server itself, with no proxy between, and have the app render through it.`,
    ]
  // A shard may be dealt no route, and then `merge` tells whether any was.
  if (sawSomething || audits.some(isFailure) || (isShard && audits.length === 0)) return []
  return [
    'No page was rendered by a server, so nothing was checked. If the app has its own server, start it and pass --url. If it has loaders and no server, pass --navigate.',
  ]
}

/** Each notice once, after the routes that have it. */
function noticeLines(audits: Audit[], { navigate }: Check): string[] {
  const said = audits.flatMap(({ name, notices = [] }) => notices.map((notice) => ({ name, notice })))
  const news = said.filter(({ notice }) => !navigate || notice !== NOTICES.notServerRendered)
  return [...groupBy(news, ({ notice }) => notice)].map(([notice, routes]) => {
    const names = [...new Set(routes.map(({ name }) => name))]
    const rest = names.length > ROUTES_NAMED ? ` and ${names.length - ROUTES_NAMED} more` : ''
    return inert(`${names.slice(0, ROUTES_NAMED).join(', ')}${rest}: ${notice}`)
  })
}

/** Several visitors' audits of one route count once. */
const countRoutes = (audits: Audit[]): number => new Set(audits.map(({ from, name }) => `${from} ${name}`)).size

function formatHeadline({ audits, navigate, visitors }: Check, counts: string): string {
  const [judged, failures] = [audits.filter(({ id }) => id !== undefined), audits.filter(isFailure)]
  const pages = plural(countRoutes(judged.filter((audit) => !isNavigation(audit))), 'page')
  const navigations = navigate ? ` and ${plural(countRoutes(judged.filter(isNavigation)), 'navigation')}` : ''
  const failed = failures.length > 0 ? ` ${plural(countRoutes(failures), 'route')} could not be audited.` : ''
  return `Checked ${pages}${navigations}${visitors ? ` as ${visitors}` : ''}: ${counts}.${failed}`
}

function createReport(all: Audit[], { navigate, personal }: Check): Report {
  // A route that was also reached by its link comes before its own first load.
  const navigations = all.filter(isNavigation).sort((a, b) => Number(a.from === '') - Number(b.from === ''))
  return {
    version: 1,
    audits: all.filter((audit) => !isNavigation(audit)),
    navigations: navigate ? navigations : undefined,
    personal,
  }
}

/** Prints the result of a check, and returns its exit code. */
export function conclude(check: Check, telling: Telling): number {
  const { options, baseline, scrubber, getExcerpt } = telling
  const known = baseline ? applyBaseline(baseline, check, telling) : { audits: check.audits, notes: [] }
  const { audits, notes } = scrubber.data(known)
  const told = scrubber.data(check)
  const { groups, blocks } = summarizeRun(options.fix === 'print' ? audits.map(withoutDiffs) : audits, (...at) =>
    scrubber.data(getExcerpt(...at)),
  )
  const { errors, warnings } = countSeverities(groups.flat())
  const blind = blindSpots(check, options.shard !== undefined)
  const headline = formatHeadline(check, formatCounts(groups.flat()))
  const lines = [
    heading(headline),
    ...noticeLines(audits, check),
    ...formatCommentNotes(audits).map(inert),
    ...notes,
    ...check.notes.map(inert),
    ...(warnings > options.maxWarnings
      ? [`That is more warnings than the ${options.maxWarnings} that --max-warnings allows.`]
      : []),
    ...blind,
  ]
  const summaries = [personalLines(told.personal ?? []), telling.editLines?.(audits) ?? [], lines]

  const write = (text: string): unknown => process.stdout.write(`${text}\n`)
  const print = options.json ? console.error : write
  print(`\n${[...blocks, ...summaries.map((each) => each.join('\n'))].filter(Boolean).join('\n\n')}`)
  if (isGitHubActions()) publishToGitHub(groups, headline, process.cwd(), print)
  if (options.json) {
    const report = createReport(audits, told)
    write(
      JSON.stringify(options.shard ? shardReport(report, told, options.shard) : toPublicReport(report), undefined, 2),
    )
  }
  if (audits.some(isFailure) || blind.length > 0) return EXIT.unaudited
  return errors > 0 || warnings > options.maxWarnings ? EXIT.findings : EXIT.clean
}
