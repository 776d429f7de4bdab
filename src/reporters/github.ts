import { appendFileSync } from 'node:fs'
import { relative, resolve } from 'pathe'
import type { Finding } from '../core/finding.ts'
import { plural } from '../core/phrases.ts'
import { groupBy } from '../core/group-by.ts'
import { getGroupFix, formatPlace, formatTitle, type Group } from './groups.ts'
import { formatKey } from '../core/keys/format.ts'
import { formatCode, formatProse, formatTableRow } from './markdown.ts'
import { inert } from '../core/text.ts'

// GitHub refuses a step summary above 1 MiB.
const MOST_ROWS = 300
// Of one step's annotations, GitHub shows this many errors and this many warnings.
const MOST_ANNOTATIONS = 10

function escapeData(text: string): string {
  return text.replaceAll('%', '%25').replaceAll('\n', '%0A')
}

function escapeProperty(text: string): string {
  return escapeData(inert(text)).replaceAll(':', '%3A').replaceAll(',', '%2C')
}

/** The workflow command that annotates a finding's line. GitHub wants the path from the repository's root. */
export function formatAnnotation(finding: Finding, root: string, workspace: string): string {
  const { location, severity, message, fix } = finding
  const place = location && {
    file: relative(workspace, resolve(root, location.file)),
    line: location.line,
    col: location.column,
  }
  const properties = Object.entries({ ...place, title: formatTitle(finding) }).map(
    ([name, value]) => `${name}=${escapeProperty(String(value))}`,
  )
  return `::${severity === 'error' ? 'error' : 'warning'} ${properties.join(',')}::${escapeData(`${inert(message)}\nFix: ${inert(fix)}`)}`
}

export function formatJobSummary(groups: Group[], headline: string): string {
  const findings = groups.flatMap((group) => group.map((finding) => ({ finding, fix: getGroupFix(group) })))
  const rows = findings
    .slice(0, MOST_ROWS)
    .map(({ finding, fix }) =>
      formatTableRow([
        finding.severity,
        formatTitle(finding),
        formatCode(formatKey(finding.queryKey)),
        formatCode(formatPlace(finding)),
        formatProse(fix),
      ]),
    )
  const table =
    rows.length > 0 ? ['', '| Severity | Rule | Query | Where | Fix |', '| --- | --- | --- | --- | --- |', ...rows] : []
  const rest = findings.length > rows.length ? ['', `And ${findings.length - rows.length} more.`] : []
  return ['', '## Prefetch guard', '', formatProse(headline), ...table, ...rest, ''].join('\n')
}

/** As many annotations as GitHub shows, spread over as many groups as can be, and a notice of the rest. */
export function formatAnnotations(groups: Group[], root: string, workspace: string): string[] {
  const ranked = [...groups.map(([first]) => first), ...groups.flatMap(([, ...others]) => others)]
  const shown = [...groupBy(ranked, ({ severity }) => severity).values()].flatMap((findings) =>
    findings.slice(0, MOST_ANNOTATIONS),
  )
  const lines = shown.map((finding) => formatAnnotation(finding, root, workspace))
  const rest = ranked.length - shown.length
  if (rest === 0) return lines
  const limit = `GitHub shows ${MOST_ANNOTATIONS} errors and ${MOST_ANNOTATIONS} warnings for a step`
  return [...lines, `::notice title=prefetch-guard::${limit}. See the job summary for ${plural(rest, 'more finding')}.`]
}

export function isGitHubActions(): boolean {
  return process.env.GITHUB_ACTIONS === 'true'
}

export function publishToGitHub(groups: Group[], headline: string, root: string, print: (line: string) => void): void {
  const { GITHUB_WORKSPACE = process.cwd(), GITHUB_STEP_SUMMARY } = process.env
  for (const line of formatAnnotations(groups, root, GITHUB_WORKSPACE)) print(line)
  if (GITHUB_STEP_SUMMARY) appendFileSync(GITHUB_STEP_SUMMARY, formatJobSummary(groups, headline))
}
