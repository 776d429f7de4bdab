// A shard's report, and how several become one check.
import { readFileSync } from 'node:fs'
import { legacyHookDecode as decode } from '@exodus/bytes/encoding-lite.js'
import * as v from 'valibot'
import type { Audit, CheckReport, PersonalQuery } from '../../core/finding.ts'
import { groupBy } from '../../core/group-by.ts'
import { CheckError, firstLine } from '../check-error.ts'
import type { Check, CheckFacts } from './check.ts'
import type { Shard } from '../options.ts'
import { listNames, oncePerQuery } from '../visitors/summary.ts'

interface ShardReport extends CheckReport {
  /** `baselined` has the audits, whole, of which a baseline hid a part. */
  shard: Shard & CheckFacts & { baselined: Audit[] }
}

const Texts = v.array(v.string())
const Finding = v.looseObject({
  rule: v.string(),
  severity: v.picklist(['error', 'warn']),
  queryKey: v.array(v.unknown()),
  message: v.string(),
  fix: v.string(),
})
const Audits = v.array(v.looseObject({ name: v.string(), findings: v.array(Finding) }))
const ShardSchema = v.looseObject({
  version: v.literal(1),
  audits: Audits,
  navigations: v.optional(Audits),
  shard: v.looseObject({
    index: v.number(),
    total: v.number(),
    halfSeen: Texts,
    notes: Texts,
    problems: Texts,
    baselined: Audits,
  }),
})

/** The audit of an unchecked route is of no load. */
const getAuditId = ({ id, name, visitor }: Audit): string => id ?? `${name} ${visitor}`

export function toShardReport(report: CheckReport, check: Check, shard: Shard): ShardReport {
  const { audits, visitors, navigate, halfSeen, sawSomething, cutShort, notes, problems } = check
  const facts = { visitors, navigate, halfSeen, sawSomething, cutShort, notes, problems }
  const told = [...report.audits, ...(report.navigations ?? [])]
  const ids = new Set(told.filter(({ baselined }) => baselined).map(getAuditId))
  return { ...report, shard: { ...shard, ...facts, baselined: audits.filter((audit) => ids.has(getAuditId(audit))) } }
}

function readShard(file: string): ShardReport {
  const unusable = (reason: string): CheckError =>
    new CheckError(`Cannot merge ${file}: ${reason}`, 'Make it with: prefetch-guard check --shard 1/3 --json > file')
  let json: unknown
  try {
    const text = decode(readFileSync(file))
    json = text.trim() ? JSON.parse(text) : undefined
  } catch (error) {
    throw unusable(error instanceof SyntaxError ? 'it is not valid JSON.' : firstLine(error))
  }
  if (json === undefined) throw unusable('it is empty, as when its shard could not start.')
  const { issues } = v.safeParse(ShardSchema, json)
  if (issues) throw unusable(`it is not a shard's report (at ${v.getDotPath(issues[0]) ?? 'the top'}).`)
  return json as ShardReport
}

/** A missing shard's routes would pass in silence, and lose their entries in the baseline. */
function assertWhole(shards: ShardReport['shard'][]): void {
  const refuse = (reason: string): CheckError =>
    new CheckError(reason, 'Give merge the report of each shard of one run, once.')
  const [{ total, visitors, navigate }] = shards as [ShardReport['shard']]
  if (shards.some((shard) => shard.total !== total || shard.visitors !== visitors || shard.navigate !== navigate))
    throw refuse('These reports are of runs with different flags.')
  const twice = shards.find(({ index }, place) => shards.findIndex((shard) => shard.index === index) < place)
  if (twice) throw refuse(`Shard ${twice.index}/${total} is there twice.`)
  const indexes = Array.from({ length: Math.min(total, shards.length + 3) }, (_, place) => place + 1)
  const missing = indexes.filter((index) => !shards.some((shard) => shard.index === index))
  if (missing.length > 0)
    throw refuse(`No report is of shard ${listNames(missing.map((index) => `${index}/${total}`))}.`)
}

/** With `withKnown`, what the shards' baseline hid is put back, for another baseline to judge. */
export function mergeShards(files: string[], withKnown: boolean): Check {
  const reports = files.map(readShard).sort((a, b) => a.shard.index - b.shard.index)
  const shards = reports.map(({ shard }) => shard)
  assertWhole(shards)
  const whole = new Map(
    withKnown ? shards.flatMap(({ baselined }) => baselined.map((audit) => [getAuditId(audit), audit])) : [],
  )
  const all = reports.flatMap(({ audits, navigations = [] }) => [...audits, ...navigations])
  // Two shards may have found the same link. One that was audited goes before one that failed.
  const byRoute = groupBy(all, ({ name, visitor, from, id, findings }) =>
    JSON.stringify([name, visitor, from && 'clicked', !id && findings.length > 0]),
  )
  const audits = [...byRoute.values()].map((same) => same.find(({ id }) => id !== undefined) ?? same[0])
  const personal = reports.flatMap((report): PersonalQuery[] => report.personal ?? [])
  const routes =
    reports[0]!.routes && reports.flatMap((report) => report.routes ?? []).sort((a, b) => (a.route < b.route ? -1 : 1))
  return {
    audits: audits.map((audit) => whole.get(getAuditId(audit)) ?? audit),
    personal: shards[0]!.visitors === undefined ? undefined : oncePerQuery(personal),
    routes,
    isPartial: routes?.some(({ status }) => status === 'unchanged') ?? false,
    problems: [...new Set(shards.flatMap(({ problems }) => problems))],
    visitors: shards[0]!.visitors,
    navigate: shards[0]!.navigate,
    halfSeen: shards.flatMap(({ halfSeen }) => halfSeen),
    sawSomething: shards.some(({ sawSomething }) => sawSomething),
    cutShort: shards.some(({ cutShort }) => cutShort),
    notes: shards.flatMap(({ index, total, notes }) => notes.map((note) => `Shard ${index}/${total}: ${note}`)),
  }
}
