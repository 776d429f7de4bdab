import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { createDebugger } from '../core/debug.ts'
import { getPageBytes } from '../core/facts/prefetch-cost.ts'
import type { Finding } from '../core/finding.ts'
import { groupBy } from '../core/group-by.ts'
import type { Judgement } from '../core/judge.ts'
import { redactText } from '../core/keys/redact.ts'
import type { FileEdit } from '../analysis/file-edit.ts'
import { jsDiff } from '../analysis/lazy.ts'
import { openSourceTree, type Alias, type SourceTree } from '../analysis/modules/source-tree.ts'
import { encodeSource, getFile } from '../analysis/syntax/source-file.ts'
import { nameIn } from './apply.ts'
import { isMendable, remedyFor } from './mend/index.ts'
import type { Case, Remedy } from './mend/mender.ts'
import { findCalls } from './mend/wanted.ts'
import { attempt, Refusal } from './refusal.ts'
import { Draft, pathFrom, type Rewrite } from './write/draft.ts'
import { startupRisk } from './write/startup-cost.ts'

const debug = createDebugger('fixes')

export interface Project {
  root: string
  /** The page's path and query. It tells apart the routes that share a hook. */
  url?: string
  aliases?: readonly Alias[]
}

export interface Fixes {
  /** The judgement's findings in their order, with `fix` and `diff` written from the source. */
  findings: Finding[]
  /** For each of `findings` that has a diff. */
  edits: Map<Finding, FileEdit[]>
  /** One edit for as many of these findings as can be mended at once, such as all that add to one loader. */
  together(findings: Finding[]): { mended: Finding[]; edits: FileEdit[] }
}

interface Outcome {
  advice: string[]
  text?: Pick<Finding, 'fixIn' | 'diff' | 'safety' | 'risk'>
  edits?: FileEdit[]
  write?: Remedy['write']
}

function drafted(
  { tree, judgement: { load } }: Pick<Case, 'tree' | 'judgement'>,
  writes: Remedy['write'][],
): { rewrites: Rewrite[]; risk?: string } {
  const draft = new Draft(tree, load.library)
  for (const write of writes) write?.(draft)
  const rewrites = draft.finish()
  const room = draft.addedBytes > 0 ? load.settings.maxPageBytes - getPageBytes(load) : 0
  if (draft.addedBytes > room) draft.doubt("The page's data would be past its size limit.")
  return { rewrites, risk: draft.risks[0] ?? startupRisk(tree, rewrites) }
}

function toEdit({ file, text, isNew }: Rewrite): FileEdit {
  return { path: file.path, before: isNew ? undefined : file.bytes, after: encodeSource(file, text) }
}

function diffOf(root: string, { file, text, isNew }: Rewrite): string {
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = jsDiff()
  const path = pathFrom(root, file)
  return createTwoFilesPatch(isNew ? '/dev/null' : `a/${path}`, `b/${path}`, file.text, text, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  })
}

function logNoEdit({ rule, location }: Finding, reason: string): void {
  debug.skipped(`the edit for ${rule}${location ? ` at ${location.file}:${location.line}` : ''}`, reason)
}

function withoutEdit(finding: Finding, reason: string, advice = [finding.fix]): string[] {
  logNoEdit(finding, reason)
  return [...advice, `No edit is offered, because ${reason}.`]
}

/** Why the code that a finding points at cannot be read, if that is so. */
function blindness(subject: Case): string | undefined {
  const { tree, finding } = subject
  if (!finding.location || findCalls(subject).length > 0) return undefined
  const { file, line } = finding.location
  const reason = tree.unread.get(resolve(tree.root, file))
  if (reason) return `the source could not be read: \`${file}\` ${reason}`
  if (!isMendable(finding)) return undefined
  return tree.file(file)
    ? `the source map leads to no one call on line ${line} of \`${file}\``
    : `\`${file}\` could not be read`
}

function outcomeOf(subject: Case): Outcome {
  const { tree, finding } = subject
  const reason = blindness(subject)
  if (reason) return { advice: withoutEdit(finding, reason) }
  const remedy = remedyFor(subject)
  if (!remedy?.write) logNoEdit(finding, 'such a finding gets only advice')
  if (!remedy) return { advice: [finding.fix] }
  const { advice, place, write } = remedy
  const file = place && pathFrom(tree.root, getFile(place))
  const text = file ? { fixIn: file === finding.location?.file ? undefined : file } : {}
  const draft = attempt(() => drafted(subject, [write]))
  if (draft instanceof Refusal)
    return { text, advice: withoutEdit(finding, draft.message, remedy.adviceWithoutEdit ?? advice) }
  const { rewrites, risk } = draft
  if (write && rewrites.length === 0) logNoEdit(finding, 'it would change nothing')
  if (rewrites.length === 0) return { text, advice }
  const diff = rewrites
    .map((rewrite) => diffOf(tree.root, rewrite))
    .join('')
    .split('\n')
    .map(redactText)
    .join('\n')
  const safety = risk ? ({ safety: 'unsafe', risk: redactText(risk) } as const) : ({ safety: 'safe' } as const)
  return { advice, text: { ...text, diff, ...safety }, edits: rewrites.map(toEdit), write }
}

/** Names the files that the search of the app had to pass over. */
function unreadNotice({ root, unread }: SourceTree, fix: string): string {
  const [first, ...more] = [...unread]
    .map(([path, reason]) => `\`${nameIn(root, path)}\` ${reason}`)
    .filter((one) => !fix.includes(one))
  return first ? ` Not all of the source was read: ${first}${more.length > 0 ? ` (and ${more.length} more)` : ''}.` : ''
}

/** Findings come ordered by cost, which differs from one load to the next. An edit must not. */
function inSourceOrder({ location: a }: Finding, { location: b }: Finding): number {
  return a && b ? a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column : Number(!a) - Number(!b)
}

/** A fault in here must not cost the user a finding, which keeps the rule's own advice. */
function unlessBroken<Result>(action: string, work: () => Result): Result | undefined {
  try {
    return work()
  } catch (error) {
    debug.caught(action, error)
    return undefined
  }
}

export function writeFixes(judgement: Judgement, { root, url, aliases }: Project): Fixes {
  const edits = new Map<Finding, FileEdit[]>()
  if (judgement.findings.length === 0) return { findings: [], edits, together: () => ({ mended: [], edits: [] }) }
  const tree = openSourceTree(unlessBroken(`resolve ${root}`, () => realpathSync(root)) ?? root, aliases)
  const writes = new Map<Finding, Remedy['write']>()
  const written = new Map<Finding, Finding>()

  // The rows of a list give many findings from one line, and one fix serves them all.
  const placeOf = ({ rule, cause, location, callers, related }: Finding): string =>
    JSON.stringify([rule, cause, location, callers, related])
  for (const group of groupBy(judgement.findings, placeOf).values()) {
    const first = group[0]!
    const queries = group.flatMap((finding) => judgement.subjects.get(finding) ?? [])
    const outcome: Outcome = unlessBroken(`write the edit for ${first.rule}`, () =>
      outcomeOf({ finding: first, queries, judgement, tree, url }),
    ) ?? {
      advice: isMendable(first) ? withoutEdit(first, 'the code has a shape that is not understood') : [first.fix],
    }
    for (const finding of group) {
      const withOwn = (own: string[]): string[] =>
        [
          ...outcome.advice.flatMap((part) => (part === first.fix ? own : part)),
          unreadNotice(tree, outcome.advice.join()),
        ]
          .filter(Boolean)
          .map((part) => redactText(part.trim()))
      const fixed = {
        ...finding,
        ...outcome.text,
        fix: withOwn([finding.fix]).join(' '),
        fixParts: withOwn(finding.fixParts ?? [finding.fix]),
      }
      written.set(finding, fixed)
      if (outcome.edits) edits.set(fixed, outcome.edits)
      if (outcome.write) writes.set(fixed, outcome.write)
    }
  }

  function together(chosen: Finding[]): ReturnType<Fixes['together']> {
    // Edits that are each safe need not be safe as one, as when their data fills the page.
    const mustBeSafe = chosen.every(({ safety }) => safety !== 'unsafe')
    const tryWith = (tried: Remedy['write'][]): Rewrite[] | undefined => {
      const draft = unlessBroken('join several edits', () => drafted({ tree, judgement }, tried))
      return mustBeSafe && draft?.risk ? undefined : draft?.rewrites
    }
    let accepted = [...new Set(chosen.toSorted(inSourceOrder).flatMap((finding) => writes.get(finding) ?? []))]
    let rewrites = tryWith(accepted)
    if (!rewrites) {
      accepted = accepted.reduce<typeof accepted>(
        (kept, write) => (tryWith([...kept, write]) ? [...kept, write] : kept),
        [],
      )
      rewrites = tryWith(accepted) ?? []
    }
    return { mended: chosen.filter((finding) => accepted.includes(writes.get(finding)!)), edits: rewrites.map(toEdit) }
  }
  return { findings: judgement.findings.map((finding) => written.get(finding)!), edits, together }
}
