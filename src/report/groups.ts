import type { Finding } from '../audit/finding.ts'
import { formatLocation } from '../audit/locations.ts'
import { plural } from '../audit/phrases.ts'

/** Findings that one change fixes. There is always at least one. */
export type Group = [Finding, ...Finding[]]

export function placeOf({ location }: Pick<Finding, 'location'>): string {
  return location ? formatLocation(location) : 'outside the app’s source'
}

/** Tells whether two audits found the same thing. */
export function identityOf(finding: Finding): string {
  return JSON.stringify([finding.rule, placeOf(finding), finding.queryKey])
}

/** Groups the findings that have one cause across the app, and those that come from one line. */
export function groupFindings(findings: Iterable<Finding>): Group[] {
  const groups = new Map<string, Group>()
  for (const finding of findings) {
    const name = `${finding.rule} ${finding.cause} ${finding.sharedFix ? '' : placeOf(finding)}`
    const group = groups.get(name)
    if (group) group.push(finding)
    else groups.set(name, [finding])
  }
  return [...groups.values()]
}

export function fixOf(group: Group): string {
  return (group.length > 1 && group[0].sharedFix) || group[0].fix
}

/** Introduces the list of a group's keys. */
export function membersHeading(group: Group): string {
  const queries = plural(group.length, 'query', 'queries')
  return group[0].sharedFix ? `One fix covers ${queries}` : `This line has the same fault in ${queries}`
}

export function titleOf({ rule, cause }: Pick<Finding, 'rule' | 'cause'>): string {
  return cause ? `${rule} (${cause})` : rule
}

export function countSeverities(findings: readonly Pick<Finding, 'severity'>[]): { errors: number; warnings: number } {
  const errors = findings.filter(({ severity }) => severity === 'error').length
  return { errors, warnings: findings.length - errors }
}
