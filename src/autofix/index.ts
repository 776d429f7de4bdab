import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { getCallPath } from '../core/call-path.ts'
import { createDebugger } from '../core/debug.ts'
import type { Finding } from '../core/finding.ts'
import { groupBy } from '../core/group-by.ts'
import type { Judgement } from '../core/judge.ts'
import { redactText } from '../core/keys/redact.ts'
import type { RouteTable } from '../core/routes.ts'
import type { FileEdit } from '../analysis/file-edit.ts'
import { memoizePerTree, openSourceTree, type Alias, type SourceTree } from '../analysis/modules/source-tree.ts'
import { resolveCallPath } from '../analysis/queries/calls.ts'
import { encodeSource, getFile } from '../analysis/syntax/source-file.ts'
import { nameIn } from './apply.ts'
import { findRisk } from './classify/classify.ts'
import { formatDiff } from './patch.ts'
import type { Subject } from './plan/subject.ts'
import { attempt, Refusal } from './refusal.ts'
import { findRemedy, mayGetEdit } from './remedies.ts'
import { Draft } from './write/draft.ts'

const debug = createDebugger('fixes')

export interface Project {
  root: string
  /** The page's path and query. It tells apart the routes that share a hook. */
  url?: string
  aliases?: readonly Alias[]
  table?: RouteTable
}

export interface Fixes {
  /** The judgement's findings in their order, with `fix` and `diff` written from the source. */
  findings: Finding[]
  /** For each of `findings` that has a diff. */
  edits: Map<Finding, FileEdit[]>
}

interface Outcome {
  advice: string[]
  text?: Pick<Finding, 'fixIn' | 'diff' | 'safety' | 'risk'>
  edits?: FileEdit[]
}

function logNoEdit({ rule, location }: Finding, reason: string): void {
  debug.skipped(`the edit for ${rule}${location ? ` at ${location.file}:${location.line}` : ''}`, reason)
}

function withoutEdit(finding: Finding, reason: string, advice = [finding.fix]): string[] {
  logNoEdit(finding, reason)
  return [...advice, `No edit is offered, because ${reason}.`]
}

/** Why the code that a finding points at cannot be read, if that is so. */
function explainUnread(subject: Subject): string | undefined {
  const { tree, finding } = subject
  if (!finding.location || subject.calls.length > 0) return undefined
  const { file, line } = finding.location
  const reason = tree.unread.get(resolve(tree.root, file))
  if (reason) return `the source could not be read: \`${file}\` ${reason}`
  if (!mayGetEdit(finding)) return undefined
  return tree.file(file)
    ? `the source map leads to no one call on line ${line} of \`${file}\``
    : `\`${file}\` could not be read`
}

function getOutcome(subject: Subject): Outcome {
  const { tree, finding } = subject
  const reason = explainUnread(subject)
  if (reason) return { advice: withoutEdit(finding, reason) }
  const { advice = [finding.fix], adviceWithoutEdit = advice, place, write } = findRemedy(subject) ?? {}
  const file = place && nameIn(tree.root, getFile(place).path)
  const text = file ? { fixIn: file === finding.location?.file ? undefined : file } : {}
  if (!write) {
    logNoEdit(finding, 'such a finding gets only advice')
    return { text, advice }
  }
  const draft = new Draft(tree)
  const written = attempt(() => ({ change: write(draft), rewrites: draft.finish() }))
  if (written instanceof Refusal) return { text, advice: withoutEdit(finding, written.message, adviceWithoutEdit) }
  const { change, rewrites } = written
  if (rewrites.length === 0) return { text, advice: withoutEdit(finding, 'it would change nothing', advice) }
  const diffs = rewrites.map((rewrite) => formatDiff(tree.root, rewrite.file.path, rewrite.file.text, rewrite.text))
  const risk = findRisk(change, subject)
  const safety = risk ? ({ safety: 'unsafe', risk: redactText(risk) } as const) : ({ safety: 'safe' } as const)
  return {
    advice,
    text: { ...text, diff: diffs.join('').split('\n').map(redactText).join('\n'), ...safety },
    edits: rewrites.map((rewrite) => ({
      path: rewrite.file.path,
      before: rewrite.file.bytes,
      after: encodeSource(rewrite.file, rewrite.text),
      ranges: rewrite.ranges,
    })),
  }
}

/** Names the files that the search of the app had to pass over. */
function unreadNotice({ root, unread }: SourceTree, fix: string): string {
  const [first, ...more] = [...unread]
    .map(([path, reason]) => `\`${nameIn(root, path)}\` ${reason}`)
    .filter((one) => !fix.includes(one))
  return first ? ` Not all of the source was read: ${first}${more.length > 0 ? ` (and ${more.length} more)` : ''}.` : ''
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

const withTable = memoizePerTree((tree, table: RouteTable | undefined): SourceTree => ({ ...tree, table }))

export function writeFixes(judgement: Judgement, { root, url, aliases, table }: Project): Fixes {
  const edits = new Map<Finding, FileEdit[]>()
  if (judgement.findings.length === 0) return { findings: [], edits }
  const realRoot = unlessBroken(`resolve ${root}`, () => realpathSync(root)) ?? root
  const tree = withTable(openSourceTree(realRoot, aliases), table)
  const written = new Map<Finding, Finding>()

  // The rows of a list give many findings from one line, and one fix serves them all.
  const identifyPlace = ({ rule, cause, location, callers, related }: Finding): string =>
    JSON.stringify([rule, cause, location, callers, related])
  for (const group of groupBy(judgement.findings, identifyPlace).values()) {
    const first = group[0]!
    const queries = group.flatMap((finding) => judgement.subjects.get(finding) ?? [])
    const outcome: Outcome = unlessBroken(`write the edit for ${first.rule}`, () =>
      getOutcome({ finding: first, calls: resolveCallPath(tree, getCallPath(first)), queries, judgement, tree, url }),
    ) ?? {
      advice: mayGetEdit(first) ? withoutEdit(first, 'the code has a shape that is not understood') : [first.fix],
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
    }
  }

  return { findings: judgement.findings.map((finding) => written.get(finding)!), edits }
}
