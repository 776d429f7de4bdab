import type { Report } from '../audit/finding.ts'
import { countSeverities } from '../report/groups.ts'
import { formatLocation } from '../audit/locations.ts'
import { plural } from '../audit/phrases.ts'
import { isGitHubActions, publishToGitHub } from '../report/github.ts'
import { digest } from '../report/run-summary.ts'
import { heading } from '../report/terminal.ts'
import { formatCounts, inert } from '../report/text.ts'
import { applyBaseline } from './apply-baseline.ts'
import type { CheckOptions } from './arguments.ts'
import type { Crawl } from './crawl.ts'

export const EXIT = { clean: 0, findings: 1, unaudited: 2 } as const

/** Prints the result of a check, and returns its exit code. */
export function conclude(
  { visits, failures, unvisited }: Crawl,
  options: CheckOptions,
  write: (text: string) => void,
): number {
  const seen = visits.map(({ audit }) => audit)
  const { audits, notes } = options.baseline ? applyBaseline(options.baseline, seen) : { audits: seen, notes: [] }
  // The dev server has read the source already, and may not share this machine's paths.
  const excerpts = new Map(
    visits.flatMap(({ view }) =>
      view.groups.flatMap(({ members: [first], excerpt }) =>
        first?.place ? [[formatLocation(first.place), excerpt] as const] : [],
      ),
    ),
  )
  const { groups, blocks } = digest(audits, (location) => excerpts.get(formatLocation(location)))
  const { errors, warnings } = countSeverities(groups.flat())
  const sawServerRender = visits.some(({ view }) => view.serverRendered)
  const failed = failures.length > 0 ? ` ${plural(failures.length, 'route')} could not be audited.` : ''
  const headline = `Checked ${plural(visits.length, 'page')}: ${formatCounts(groups.flat())}.${failed}`
  const lines = [
    heading(headline),
    ...[...failures, ...audits].flatMap(({ name, notices = [] }) =>
      notices.map((notice) => inert(`${name}: ${notice}`)),
    ),
    ...notes,
    unvisited > 0 &&
      `The crawl stopped at its limit, with ${plural(unvisited, 'link')} unvisited. Raise it with --max-pages.`,
    warnings > options.maxWarnings &&
      `That is more warnings than the ${options.maxWarnings} that --max-warnings allows.`,
    !sawServerRender &&
      failures.length === 0 &&
      'No page was rendered by a server, so nothing was checked. If the app has its own server, start it and pass --url.',
  ].filter((line) => typeof line === 'string')

  const print = options.json ? console.error : write
  print(`\n${[...blocks, lines.join('\n')].join('\n\n')}`)
  if (isGitHubActions()) publishToGitHub(groups, headline, process.cwd(), print)
  if (options.json)
    write(JSON.stringify({ version: 1, audits: [...audits, ...failures] } satisfies Report, undefined, 2))
  if (failures.length > 0 || !sawServerRender) return EXIT.unaudited
  return errors > 0 || warnings > options.maxWarnings ? EXIT.findings : EXIT.clean
}
