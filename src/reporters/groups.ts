import { getHookCaller } from '../core/callers.ts'
import type { Finding, Impact } from '../core/finding.ts'
import { formatLocation } from '../core/places/locations.ts'
import { formatBytes, formatDuration, plural } from '../core/phrases.ts'
import { groupBy } from '../core/group-by.ts'

/** Findings that one change fixes. There is always at least one. */
export type Group = [Finding, ...Finding[]]

export function formatPlace({ location, package: name }: Pick<Finding, 'location' | 'package'>): string {
  if (location) return formatLocation(location)
  return name ? `in the package ${name}` : 'outside the app’s source'
}

/** Tells whether two audits found the same thing. */
export function getFindingId(finding: Pick<Finding, 'rule' | 'cause' | 'location' | 'package' | 'queryKey'>): string {
  return JSON.stringify([formatTitle(finding), formatPlace(finding), finding.queryKey])
}

function getOrigin(finding: Finding): string {
  const caller = getHookCaller(finding)
  return formatPlace(finding) + (caller ? ` ${formatLocation(caller)}` : '')
}

/** Groups the findings that have one cause across the app, and those that come from one line. */
export function groupFindings(findings: Iterable<Finding>): Group[] {
  return [
    ...groupBy(
      findings,
      (finding) => `${formatTitle(finding)} ${finding.sharedFix ? '' : getOrigin(finding)}`,
    ).values(),
  ]
}

export function getGroupFix(group: Group): string {
  return (group.length > 1 && group[0].sharedFix) || group[0].fix
}

/** Introduces the list of a group's keys. */
export function formatMembersHeading(group: Group): string {
  const queries = plural(group.length, 'query', 'queries')
  return group[0].sharedFix ? `One fix covers ${queries}` : `This line has the same fault in ${queries}`
}

/** What the group cost, as measured. Its fetches may overlap, so the wait is the longest one. */
export function listCosts(group: Group): string[] {
  const costs = group.flatMap(({ cost }) => cost ?? [])
  const wait = costs.reduce((longest, { milliseconds }) => Math.max(longest, milliseconds), 0)
  const requests = costs.reduce((total, cost) => total + cost.requests, 0)
  const bytes = costs.reduce((total, cost) => total + cost.bytes, 0)
  return [
    wait > 0 && `${formatDuration(wait)} of waiting`,
    requests > 0 && plural(requests, 'request'),
    bytes > 0 && formatBytes(bytes),
  ].filter((part) => part !== false)
}

export function formatCost(group: Group): string | undefined {
  const parts = listCosts(group)
  const rows = group.reduce((total, { count = 0 }) => total + count, 0)
  if (rows > 1) return `Cost, for ${rows} rows of a list: ${parts.join(', ') || 'a fetch each'}`
  return parts.length > 0 ? `Cost: ${parts.join(', ')}` : undefined
}

const IMPACT_TEXTS: Record<Impact, string> = {
  'render-failed': 'the render failed',
  visible: 'seen in the first viewport',
  offscreen: 'seen further down',
  none: 'changed nothing on the page',
}

/** A group is in order, so its first finding is its worst. */
export function formatImpact([{ impact }]: Group): string | undefined {
  return impact && IMPACT_TEXTS[impact]
}

/** What stands under a diff. */
export function formatSafety({ diff, safety, risk }: Finding): string | undefined {
  if (!diff || !safety) return undefined
  return safety === 'safe' ? 'Safe edit' : `Unsafe edit${risk ? `: ${risk}` : ''}`
}

export function formatTitle({ rule, cause }: Pick<Finding, 'rule' | 'cause'>): string {
  return cause ? `${rule} (${cause})` : rule
}

export function countSeverities(findings: readonly Pick<Finding, 'severity'>[]): { errors: number; warnings: number } {
  const errors = findings.filter(({ severity }) => severity === 'error').length
  return { errors, warnings: findings.length - errors }
}

export function formatCounts(findings: readonly Pick<Finding, 'severity'>[]): string {
  const { errors, warnings } = countSeverities(findings)
  const parts = [errors > 0 && plural(errors, 'error'), warnings > 0 && plural(warnings, 'warning')]
  return parts.filter(Boolean).join(', ') || 'no findings'
}
