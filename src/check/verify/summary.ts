import colors from 'picocolors'
import { redactText } from '../../core/keys/redact.ts'
import type { Audit, Finding } from '../../core/finding.ts'
import { formatBytes, formatDuration, plural } from '../../core/phrases.ts'
import { inert } from '../../core/text.ts'
import { formatEdit } from '../../autofix/format.ts'
import { mergeEdits, pickMergeable } from '../../autofix/merge.ts'
import { formatDiff } from '../../autofix/patch.ts'
import type { ResolvedCheckOptions } from '../options.ts'
import type { Session } from '../session.ts'
import { listVisits, type RouteResult, type Visit } from '../targets.ts'
import { listVisitorNames } from '../visitors/summary.ts'
import type { Fixing } from './fixer.ts'

const ONE_VISITOR =
  'Only a guest was seen, so it is not known which queries are personal. If the app has a sign-in, add --as member=state.json.'

function listDiffs(audits: Audit[], isWanted: (finding: Finding) => boolean): string[] {
  return [...new Set(audits.flatMap(({ findings }) => findings.filter(isWanted).flatMap(({ diff }) => diff ?? [])))]
}

function heldBackLines(audits: Audit[], { unsafe }: ResolvedCheckOptions): string[] {
  const count = unsafe ? 0 : listDiffs(audits, ({ safety }) => safety === 'unsafe').length
  if (count === 0) return []
  const edits = plural(count, 'unsafe edit was', 'unsafe edits were')
  return [`${edits} held back. Read what each could change, and add --unsafe to try them under the same verification.`]
}

function averageVisits(results: RouteResult[]): { requests: number; bytes: number; firstByteMs: number } {
  const visits = results.flatMap(listVisits).filter(({ results }) => results.length > 0)
  const sum = (amount: (visit: Visit) => number): number => visits.reduce((total, visit) => total + amount(visit), 0)
  const countRequests = ({ results }: Visit): number =>
    results.at(-1)!.queries.reduce((total, { fetchesInBrowser }) => total + fetchesInBrowser, 0)
  return {
    requests: sum(countRequests) / visits.length,
    bytes: sum(({ reply }) => reply.bytes) / visits.length,
    firstByteMs: sum(({ reply }) => reply.firstByteMs) / visits.length,
  }
}

function gainLines({ fixed }: Fixing): string[] {
  const loads = fixed.filter(([{ target }]) => !target.from)
  const [before, after] = [0, 1].map((side) => averageVisits(fixed.map((pair) => pair[side]!)))
  const [was, is] = [0, 1].map((side) => averageVisits(loads.map((pair) => pair[side]!)))
  const round = (amount: number): number => Number(amount.toFixed(1))
  return [
    `For an average visit to the ${plural(fixed.length, 'route')} that they fix:`,
    `  browser requests    ${round(before!.requests)} → ${round(after!.requests)}`,
    ...(loads.length > 0
      ? [
          `  HTML                ${formatBytes(Math.round(was!.bytes))} → ${formatBytes(Math.round(is!.bytes))}`,
          `  time to first byte  ${formatDuration(was!.firstByteMs)} → ${formatDuration(is!.firstByteMs)}`,
        ]
      : []),
  ]
}

function describeVerification(fixing: Fixing, { visitors, options }: Session): string[] {
  const names = listVisitorNames(visitors)
  const types = fixing.checkedTypes ? ", and by the project's TypeScript" : ''
  return [
    inert(`They were verified for ${names} on ${plural(fixing.results.length, 'route')}${types}.`),
    ...(fixing.checkedTypes === false ? ["The project's TypeScript could not run, so types were not checked."] : []),
    ...(visitors.length === 1 && !options.as ? [ONE_VISITOR] : []),
    ...gainLines(fixing),
  ]
}

export function fixingLines(fixing: Fixing, audits: Audit[], session: Session): string[] {
  const { kept, refused } = fixing
  const told = (line: string): string => inert(redactText(session.scrubber.text(line)))
  return [
    ...kept.map((line) => colors.green(told(line))),
    ...refused.map((line) => colors.yellow(told(line))),
    ...(kept.length > 0
      ? [`--fix kept ${plural(kept.length, 'edit')}.`, ...describeVerification(fixing, session)]
      : ['--fix changed nothing.']),
    ...heldBackLines(audits, session.options),
  ]
}

function diffLine(line: string): string {
  const text = line.replaceAll(/[^\t\r\uFEFF]+|\r(?!$)/g, inert)
  if (/^(---|\+\+\+|@@) /.test(line)) return colors.dim(text)
  return line.startsWith('+') ? colors.green(text) : line.startsWith('-') ? colors.red(text) : text
}

/** One patch, unindented, so that it can be handed to `git apply`. A dev server on another machine gives only each diff. */
export function dryRunLines(
  audits: Audit[],
  results: readonly RouteResult[],
  { options, visitors, plugin }: Session,
): string[] {
  const { root, isLocal } = plugin.project
  const diffs = listDiffs(audits, ({ safety }) => options.unsafe || safety === 'safe')
  const offered = results.flatMap(listVisits).flatMap((visit) => visit.results.flatMap(({ edits }) => [...edits]))
  const edits = diffs.flatMap((diff) => offered.find(([finding]) => finding.diff === diff)?.[1] ?? [])
  const picked = pickMergeable(edits)
  const merged = formatEdit(root, mergeEdits(picked)).map(({ path, before = '', after }) =>
    formatDiff(root, path, Buffer.from(before).toString(), Buffer.from(after).toString()),
  )
  const [patch, count] = isLocal ? [merged.join(''), picked.length] : [diffs.join(''), diffs.length]
  return [
    ...(patch ? [patch.split('\n').map(diffLine).join('\n')] : []),
    diffs.length > 0
      ? `--fix would try ${plural(diffs.length, 'edit')}. Nothing was written.`
      : '--fix has no edit to try.',
    ...(count < diffs.length
      ? [
          `The patch leaves out ${plural(diffs.length - count, 'edit')} of the same lines. Apply it, and run this again.`,
        ]
      : []),
    ...(diffs.length > 0 && visitors.length === 1 && !options.as ? [ONE_VISITOR] : []),
    ...heldBackLines(audits, options),
  ]
}
