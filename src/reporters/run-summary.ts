import { compareFindings } from '../core/judgement.ts'
import type { Audit, Finding } from '../core/finding.ts'
import { plural } from '../core/phrases.ts'
import { groupBy } from '../core/group-by.ts'
import { groupFindings, getFindingId, formatPlace, type Group } from './groups.ts'
import { formatListing, type Entry } from './listing.ts'
import { getFaultId, suggestIgnoreEntry, MANY } from './repeats.ts'
import type { GetExcerpt } from './terminal.ts'
import { inert } from '../core/text.ts'

const NAMED = 3

export interface RunSummary {
  /** Each finding once, however many tests or pages met it. */
  groups: Group[]
  /** The groups as terminal text, the most widespread first. */
  blocks: string[]
}

/** A group, the groups elsewhere that have the same fault in the same query, and the audits that met any of them. */
interface Topic {
  groups: [Group, ...Group[]]
  /** One for each page or test, however many visitors loaded it. */
  met: Audit[]
  visitors: string[]
}

function groupIntoTopics(groups: Group[], getAudits: (finding: Finding) => Audit[]): Topic[] {
  const toTopic = (members: Topic['groups']): Topic => {
    const audits = members.flat().flatMap(getAudits)
    return {
      groups: members,
      met: [...groupBy(audits, formatAuditName).values()].map(([audit]) => audit),
      visitors: [...new Set(audits.flatMap(({ visitor }) => visitor ?? []))],
    }
  }
  const byFaults = groupBy(groups, (group) => [...new Set(group.map(getFaultId))].sort().join())
  return [...byFaults.values()]
    .map(toTopic)
    .flatMap((topic) => (topic.met.length >= MANY ? topic : topic.groups.map((group) => toTopic([group]))))
}

function listSome(names: string[]): string {
  const rest = names.length - NAMED
  return inert(`${names.slice(0, NAMED).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`)
}

function formatAuditName({ file, name, from }: Audit): string {
  if (file) return `${file} > ${name}`
  return from ? `${from} → ${name}` : name
}

function formatReach(met: Audit[]): string {
  const { kind } = met[0]!
  return `${kind === 'test' ? 'in' : 'on'} ${plural(met.length, kind)}`
}

function toEntry({ groups, met, visitors }: Topic): Entry {
  const [group, ...others] = groups
  const names = inert(visitors.join(', '))
  const forWhom = names ? [`For ${names}`] : []
  const [first] = met as [Audit]
  const preposition = first.kind === 'test' ? 'In' : 'On'
  const where = met.length > 1 ? formatReach(met) : inert(`${preposition.toLowerCase()} ${formatAuditName(first)}`)
  const reach = names ? `${where} for ${names}` : where
  if (met.length < MANY) {
    const footer = [...met.map((audit) => inert(`${preposition} ${formatAuditName(audit)}`)), ...forWhom]
    return { group, footer, brief: { reach, lines: [] } }
  }
  const elsewhere = others.length > 0 ? [`Also at ${listSome(others.map(([one]) => formatPlace(one)))}`] : []
  const offer = suggestIgnoreEntry(groups.flat())
  const seen = `Seen ${formatReach(met)}: ${listSome(met.map(formatAuditName))}`
  const offers = offer ? [offer] : []
  return {
    group,
    footer: [...elsewhere, seen, ...forWhom, ...offers],
    brief: { reach, lines: [...elsewhere, ...offers] },
  }
}

function formatTopics(topics: Topic[], getExcerpt: GetExcerpt): string[] {
  // The sort is stable, so among those that are not widespread the most costly stay first.
  const spread = ({ met }: Topic): number => (met.length >= MANY ? met.length : 0)
  return formatListing(topics.toSorted((a, b) => spread(b) - spread(a)).map(toEntry), getExcerpt)
}

export function summarizeRun(audits: readonly Audit[], getExcerpt: GetExcerpt): RunSummary {
  const occurrences = groupBy(
    audits.flatMap((audit) => audit.findings.map((finding) => ({ finding, audit }))),
    ({ finding }) => getFindingId(finding),
  )
  const groups = groupFindings([...occurrences.values()].map(([{ finding }]) => finding).sort(compareFindings))
  const getAudits = (finding: Finding): Audit[] => occurrences.get(getFindingId(finding))!.map(({ audit }) => audit)
  const blocks = [...groupBy(groups, ([first]) => first.severity).values()].flatMap((members) =>
    formatTopics(groupIntoTopics(members, getAudits), getExcerpt),
  )
  return { groups, blocks }
}
