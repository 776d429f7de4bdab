import type { Audit, CheckReport } from '../../core/finding.ts'
import { groupBy } from '../../core/group-by.ts'
import { plural } from '../../core/phrases.ts'
import { inert } from '../../core/text.ts'
import type { Scrubber } from '../../core/visitors/secrets.ts'
import { NOTICES } from '../../dev-server/assess-load.ts'
import { countSeverities, formatCounts, getFindingId, type Group } from '../../reporters/groups.ts'
import { toPublicReport } from '../../reporters/json.ts'
import { summarizeRun } from '../../reporters/run-summary.ts'
import { formatCommentNotes } from '../../reporters/silenced.ts'
import { heading, type GetExcerpt } from '../../reporters/terminal.ts'
import type { ResolvedCheckOptions } from '../options.ts'
import { personalLines } from '../visitors/summary.ts'
import { applyBaseline, type Baseline } from './baseline.ts'
import { isFailure, type Check } from './check.ts'
import { toShardReport } from './merge.ts'

export const EXIT = { clean: 0, findings: 1, unaudited: 2 } as const

const ROUTES_NAMED = 3
const UNCHECKED_LISTED = 20

export interface Setting {
  options: Pick<ResolvedCheckOptions, 'fix' | 'maxWarnings' | 'shard'>
  baseline: Baseline | undefined
  scrubber: Scrubber
  /** Where the project's source is on this machine. */
  root: string
  getExcerpt: GetExcerpt
  /** What was, or would be, edited. It is given the audits as they are told. */
  editLines?(audits: Audit[]): string[]
}

export interface Conclusion extends Pick<Setting, 'root' | 'getExcerpt'> {
  report: CheckReport
  exitCode: number
  /** For a terminal. */
  text: string
  headline: string
  /** What kept the run as a whole from being checked. */
  problems: string[]
  groups: Group[]
  /** Less what the baseline hides. */
  audits: Audit[]
}

const isNavigation = ({ from }: Audit): boolean => from !== undefined

/** A dry run prints the diffs by themselves. */
function withoutDiffs(audit: Audit): Audit {
  return { ...audit, findings: audit.findings.map((finding) => ({ ...finding, diff: undefined })) }
}

/** Why a lack of findings would prove nothing, with the remedy. */
function listBlindSpots({ audits, halfSeen, sawSomething, isPartial, problems }: Check): string[] {
  if (halfSeen.length > 0)
    return [
      `The plugin did not see the server render ${plural(halfSeen.length, 'page')}, so faults there may have gone unreported. Point --url at the dev server itself, with no proxy between, and have the app render through it. A page on the Edge runtime cannot be seen, so exclude it.`,
    ]
  // A part of the routes may hold no query.
  if (sawSomething || isPartial || audits.some(isFailure) || problems.length > 0) return []
  return [
    'No page with queries was rendered by a server, and no loader prefetched, so nothing was checked. If the app has its own server, pass --start or --url. If its pages need a session, pass --as.',
  ]
}

function listSome(names: string[], most: number): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '')
}

/** Each notice once, after the routes that have it. */
function listNotices(audits: Audit[]): string[] {
  const said = audits.flatMap(({ name, notices = [] }) => notices.map((notice) => ({ name, notice })))
  const news = said.filter(({ notice }) => notice !== NOTICES.notServerRendered)
  return [...groupBy(news, ({ notice }) => notice)].map(([notice, pages]) =>
    inert(`${listSome([...new Set(pages.map(({ name }) => name))], ROUTES_NAMED)}: ${notice}`),
  )
}

function listExemptCount(audits: Audit[]): string[] {
  const { size } = new Set(
    audits.flatMap(({ exempt = [] }) => exempt.map((each) => getFindingId({ ...each, rule: 'missing-prefetch' }))),
  )
  return size > 0 ? [`${plural(size, 'fetch is', 'fetches are')} exempt. The JSON report gives the reasons.`] : []
}

/** Several visitors' audits of one page count once. */
const countPages = (audits: Audit[]): number => new Set(audits.map(({ from, name }) => `${from} ${name}`)).size

function formatHeadline({ audits, navigate, visitors, routes }: Check, counts: string): string {
  const judged = audits.filter(({ id }) => id !== undefined)
  const failures = countPages(audits.filter(isFailure))
  const pages = plural(countPages(judged.filter((audit) => !isNavigation(audit))), 'page')
  const navigations = navigate ? ` and ${plural(countPages(judged.filter(isNavigation)), 'navigation')}` : ''
  const count = (wanted: string): number => routes?.filter(({ status }) => status === wanted).length ?? 0
  return [
    `Checked ${pages}${navigations}${visitors ? ` as ${visitors}` : ''}: ${counts}.`,
    routes &&
      `${count('checked')} of ${plural(routes.length, 'route')} checked${count('unchanged') > 0 ? `, ${count('unchanged')} unchanged` : ''}.`,
    failures > 0 && `${plural(failures, 'route')} could not be audited.`,
  ]
    .filter(Boolean)
    .join(' ')
}

function listUncheckedRoutes({ routes = [] }: Check): string[] {
  const names = routes.flatMap(({ route, status }) => (status === 'not-checked' ? route : []))
  return names.length > 0 ? [inert(`Not checked: ${listSome(names, UNCHECKED_LISTED)}`)] : []
}

/** Applies the baseline to a check, and words the result. It prints nothing. */
export function conclude(check: Check, setting: Setting): Conclusion {
  const { options, baseline, scrubber, root } = setting
  const known = baseline
    ? applyBaseline(baseline, check, scrubber, options.shard !== undefined)
    : { audits: check.audits, notes: [] }
  const { audits, notes } = scrubber.data(known)
  const told = scrubber.data(check)
  const getExcerpt: GetExcerpt = (...at) => scrubber.data(setting.getExcerpt(...at))
  const { groups, opening, blocks } = summarizeRun(
    options.fix === 'print' ? audits.map(withoutDiffs) : audits,
    getExcerpt,
  )
  const { errors, warnings } = countSeverities(groups.flat())
  const problems = [...told.problems, ...listBlindSpots(check)]
  const headline = formatHeadline(check, formatCounts(groups.flat()))
  const hasTooMany = warnings > options.maxWarnings
  const lines = [
    heading(headline),
    ...listUncheckedRoutes(told),
    ...listExemptCount(audits),
    ...listNotices(audits),
    ...formatCommentNotes(audits).map(inert),
    ...notes,
    ...told.notes.map(inert),
    ...(hasTooMany ? [`That is more warnings than the ${options.maxWarnings} that --max-warnings allows.`] : []),
    ...problems.map(inert),
  ]
  const summaries = [personalLines(told.personal ?? []), setting.editLines?.(audits) ?? [], lines]
  const text = [...opening, ...blocks, ...summaries.map((each) => each.join('\n'))].filter(Boolean).join('\n\n')

  const isUnaudited = audits.some(isFailure) || problems.length > 0
  const exitCode = isUnaudited ? EXIT.unaudited : errors > 0 || hasTooMany ? EXIT.findings : EXIT.clean
  // A route that was also reached by its link comes before its own first load.
  const navigations = audits.filter(isNavigation).sort((a, b) => Number(a.from === '') - Number(b.from === ''))
  const report: CheckReport = {
    version: 1,
    passed: exitCode === EXIT.clean,
    errors,
    warnings,
    problems: [...problems, ...listNotices(audits.filter(isFailure))],
    routes: told.routes,
    audits: audits.filter((audit) => !isNavigation(audit)),
    navigations: check.navigate || navigations.length > 0 ? navigations : undefined,
    personal: told.personal,
  }
  const shown = options.shard ? toShardReport(report, told, options.shard) : toPublicReport(report)
  return { report: shown, exitCode, text, headline, problems, groups, audits, root, getExcerpt }
}
