import { byWeight } from '../audit/facts/cost.ts'
import type { Audit, Finding, Severity } from '../audit/finding.ts'
import { plural } from '../audit/phrases.ts'
import { groupBy } from '../audit/group-by.ts'
import { groupFindings, identityOf, placeOf, type Group } from './groups.ts'
import { faultOf, ignoreOffer, MANY } from './repeats.ts'
import { formatBriefly, formatGroup, type ExcerptOf } from './terminal.ts'
import { formatCounts, inert } from './text.ts'

const NAMED = 3
const MOST_IN_FULL: Record<Severity, number> = { error: 20, warn: 5 }
const MOST_IN_BRIEF: Record<Severity, number> = { error: 200, warn: 30 }

export interface Digest {
  /** Each finding once, however many tests or pages met it. */
  groups: Group[]
  /** The groups as terminal text: the most widespread in full, then a line each, then a count. */
  blocks: string[]
}

/** A group, the groups elsewhere that have the same fault in the same query, and the audits that met any of them. */
interface Topic {
  groups: [Group, ...Group[]]
  met: Audit[]
}

function topicsOf(groups: Group[], auditsOf: (finding: Finding) => Audit[]): Topic[] {
  const toTopic = (members: Topic['groups']): Topic => ({
    groups: members,
    met: [...groupBy(members.flat().flatMap(auditsOf), nameOf).values()].map(([audit]) => audit),
  })
  const byFaults = groupBy(groups, (group) => [...new Set(group.map(faultOf))].sort().join())
  return [...byFaults.values()]
    .map(toTopic)
    .flatMap((topic) => (topic.met.length >= MANY ? topic : topic.groups.map((group) => toTopic([group]))))
}

function listSome(names: string[]): string {
  const rest = names.length - NAMED
  return inert(`${names.slice(0, NAMED).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`)
}

function nameOf({ file, name, from }: Audit): string {
  if (file) return `${file} > ${name}`
  return from ? `${from} → ${name}` : name
}

function reachOf(met: Audit[]): string {
  const { kind } = met[0]!
  return `${kind === 'test' ? 'in' : 'on'} ${plural(met.length, kind)}`
}

function footerOf({ groups, met }: Topic): string[] {
  if (met.length < MANY) return met.map((audit) => inert(`${audit.kind === 'test' ? 'In' : 'On'} ${nameOf(audit)}`))
  const elsewhere = groups.slice(1).map(([first]) => placeOf(first))
  return [
    elsewhere.length > 0 && `Also at ${listSome(elsewhere)}`,
    `Seen ${reachOf(met)}: ${listSome(met.map(nameOf))}`,
    ignoreOffer(groups.flat()),
  ].filter((line) => typeof line === 'string')
}

function blocksOf(topics: Topic[], severity: Severity, excerptOf: ExcerptOf): string[] {
  // The sort is stable, so among those that are not widespread the dearest stay first.
  const spread = ({ met }: Topic): number => (met.length >= MANY ? met.length : 0)
  const rest = topics.toSorted((a, b) => spread(b) - spread(a))
  const full = rest
    .splice(0, MOST_IN_FULL[severity])
    .map((topic) => formatGroup(topic.groups[0], excerptOf, footerOf(topic)))
  const brief = rest
    .splice(0, MOST_IN_BRIEF[severity])
    .map(({ groups, met }) => formatBriefly(groups.flat() as Group, met.length > 1 ? ` ${reachOf(met)}` : ''))
  if (rest.length > 0)
    brief.push(`The JSON report also lists ${formatCounts(rest.flatMap(({ groups }) => groups.flat()))}.`)
  return brief.length > 0 ? [...full, brief.join('\n')] : full
}

export function digest(audits: readonly Audit[], excerptOf: ExcerptOf): Digest {
  const sightings = groupBy(
    audits.flatMap((audit) => audit.findings.map((finding) => ({ finding, audit }))),
    ({ finding }) => identityOf(finding),
  )
  const groups = groupFindings([...sightings.values()].map(([{ finding }]) => finding).sort(byWeight))
  const auditsOf = (finding: Finding): Audit[] => sightings.get(identityOf(finding))!.map(({ audit }) => audit)
  const blocks = [...groupBy(groups, ([first]) => first.severity)].flatMap(([severity, members]) =>
    blocksOf(topicsOf(members, auditsOf), severity, excerptOf),
  )
  return { groups, blocks }
}
