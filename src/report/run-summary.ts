import type { Audit, Finding } from '../audit/finding.ts'
import { groupFindings, identityOf, type Group } from './groups.ts'
import { plural } from '../audit/phrases.ts'
import { formatGroup, type ExcerptOf } from './terminal.ts'
import { inert } from './text.ts'

const AUDITS_NAMED = 3

export interface Digest {
  /** Each finding once, however many tests or pages met it. */
  groups: Group[]
  /** The groups as terminal text, each with the tests or pages that met it. */
  blocks: string[]
}

export function digest(audits: readonly Audit[], excerptOf: ExcerptOf): Digest {
  const distinct = new Map<string, { finding: Finding; audits: Audit[] }>()
  for (const audit of audits) {
    for (const finding of audit.findings) {
      const identity = identityOf(finding)
      if (!distinct.has(identity)) distinct.set(identity, { finding, audits: [] })
      distinct.get(identity)!.audits.push(audit)
    }
  }
  const findings = [...distinct.values()].map(({ finding }) => finding)
  const groups = groupFindings(findings.sort((a, b) => a.severity.localeCompare(b.severity, 'en')))
  const blocks = groups.map((group) => {
    const met = [...new Set(group.flatMap((finding) => distinct.get(identityOf(finding))!.audits))]
    const names = met
      .slice(0, AUDITS_NAMED)
      .map(({ file, name }) => inert(file ? `In ${file} > ${name}` : `On ${name}`))
    const rest = met.length - names.length
    return formatGroup(group, excerptOf, rest > 0 ? [...names, `And ${plural(rest, `more ${met[0]!.kind}`)}`] : names)
  })
  return { groups, blocks }
}
