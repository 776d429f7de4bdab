import colors from 'picocolors'
import { rankImpact } from '../core/impact.ts'
import { compareFindings } from '../core/judgement.ts'
import type { Audit, Finding } from '../core/finding.ts'
import { plural } from '../core/phrases.ts'
import { groupBy } from '../core/group-by.ts'
import { groupFindings, getFindingId, formatImpact, formatPlace, formatTitle, type Group } from './groups.ts'
import { formatListing, type Entry } from './listing.ts'
import { getFaultId, suggestIgnoreEntry, MANY } from './repeats.ts'
import type { GetExcerpt } from './terminal.ts'
import { inert } from '../core/text.ts'

const NAMED = 3

export interface RunSummary {
  /** Each finding once, however many tests or pages met it. */
  groups: Group[]
  /** What a whole run's summary starts with, if it has several problems. */
  opening: string[]
  /** The groups as terminal text, the worst first. */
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

/** The sort is stable, so among those that are alike in impact and not widespread, the most costly stay first. */
function sortTopics(topics: Topic[]): Topic[] {
  const spread = ({ met }: Topic): number => (met.length >= MANY ? met.length : 0)
  const rank = ({ groups }: Topic): number => rankImpact(groups[0][0].impact)
  return topics.toSorted((a, b) => rank(a) - rank(b) || spread(b) - spread(a))
}

/** Counts the mistakes, however many findings each causes, and names those to fix first. */
function formatOpening(topics: Topic[]): string[] {
  if (topics.length < 2) return []
  const met = [
    ...groupBy(
      topics.flatMap((topic) => topic.met),
      ({ file, name }) => `${file} ${name}`,
    ).values(),
  ].map(([audit]) => audit)
  const lines = topics.slice(0, NAMED).map(({ groups: [group], met: own }, index) => {
    const [first] = group
    const facts = [formatImpact(group), own.length > 1 && formatReach(own), first.fixIn && `to fix in ${first.fixIn}`]
    return inert(
      `  ${index + 1}. ${[`${formatTitle(first)} at ${formatPlace(first)}`, ...facts].filter(Boolean).join(', ')}`,
    )
  })
  return [
    [colors.bold(`${plural(topics.length, 'problem')} ${formatReach(met)}. Fix these first:`), ...lines].join('\n'),
  ]
}

export function summarizeRun(audits: readonly Audit[], getExcerpt: GetExcerpt): RunSummary {
  const occurrences = groupBy(
    audits.flatMap((audit) => audit.findings.map((finding) => ({ finding, audit }))),
    ({ finding }) => getFindingId(finding),
  )
  // What is out of sight on one page may be the headline of another.
  const worst = [...occurrences.values()].map((all) => all.map(({ finding }) => finding).sort(compareFindings)[0]!)
  const groups = groupFindings(worst.sort(compareFindings))
  const getAudits = (finding: Finding): Audit[] => occurrences.get(getFindingId(finding))!.map(({ audit }) => audit)
  const topics = [...groupBy(groups, ([first]) => first.severity).values()].flatMap((members) =>
    sortTopics(groupIntoTopics(members, getAudits)),
  )
  return { groups, opening: formatOpening(topics), blocks: formatListing(topics.map(toEntry), getExcerpt) }
}
