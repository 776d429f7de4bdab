import { realpathSync } from 'node:fs'
import type { Finding } from '../audit/finding.ts'
import type { Judgement } from '../audit/judge.ts'
import { redactText } from '../audit/keys/redact.ts'
import { jsDiff } from '../source/lazy.ts'
import { encodeLike } from '../source/source-file.ts'
import { openSourceTree, type Alias } from '../source/source-tree.ts'
import type { FileEdit } from './edit.ts'
import { remedyFor } from './mend/index.ts'
import type { Case, Remedy } from './mend/mender.ts'
import { attempt, Refusal, unlessRefused } from './refusal.ts'
import { Draft, pathFrom, type Rewrite } from './write/draft.ts'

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
  fix: string
  diff?: string
  edits?: FileEdit[]
  write?: Remedy['write']
}

function rewritesOf({ tree, judgement }: Pick<Case, 'tree' | 'judgement'>, writes: Remedy['write'][]): Rewrite[] {
  const draft = new Draft(tree, judgement.load.library)
  for (const write of writes) write?.(draft)
  return draft.finish()
}

function toEdit({ file, text }: Rewrite): FileEdit {
  return { path: file.path, before: file.bytes, after: encodeLike(file, text) }
}

function diffOf(root: string, { file, text }: Rewrite): string {
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = jsDiff()
  const path = pathFrom(root, file)
  return createTwoFilesPatch(`a/${path}`, `b/${path}`, file.text, text, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  })
}

function outcomeOf(subject: Case): Outcome | undefined {
  const remedy = remedyFor(subject)
  if (!remedy) return undefined
  const { advice, write } = remedy
  const rewrites = attempt(() => rewritesOf(subject, [write]))
  if (rewrites instanceof Refusal)
    return { fix: redactText(`${advice} No edit is offered, because ${rewrites.message}.`) }
  if (rewrites.length === 0) return { fix: redactText(advice) }
  const diff = rewrites.map((rewrite) => diffOf(subject.tree.root, rewrite)).join('')
  return {
    fix: redactText(advice),
    diff: diff.split('\n').map(redactText).join('\n'),
    edits: rewrites.map(toEdit),
    write,
  }
}

/** Findings come ordered by cost, which differs from one load to the next. An edit must not. */
function inSourceOrder({ location: a }: Finding, { location: b }: Finding): number {
  return a && b ? a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column : Number(!a) - Number(!b)
}

/** A fault in here must not cost the user a finding, which keeps the rule's own advice. */
function unlessBroken<Result>(work: () => Result): Result | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}

export function writeFixes(judgement: Judgement, { root, url, aliases }: Project): Fixes {
  const edits = new Map<Finding, FileEdit[]>()
  if (judgement.findings.length === 0) return { findings: [], edits, together: () => ({ mended: [], edits: [] }) }
  const tree = openSourceTree(unlessBroken(() => realpathSync(root)) ?? root, aliases)
  const outcomes = new Map<string, { outcome: Outcome | undefined; general: string }>()
  const writes = new Map<Finding, Remedy['write']>()

  const findings = judgement.findings.map((finding) => {
    // The rows of a list give many findings from one line, and one fix serves them all.
    const place = JSON.stringify([finding.rule, finding.cause, finding.location, finding.callers, finding.related])
    if (!outcomes.has(place))
      outcomes.set(place, {
        outcome: unlessBroken(() => outcomeOf({ finding, judgement, tree, url })),
        general: finding.fix,
      })
    const { outcome, general } = outcomes.get(place)!
    if (!outcome) return finding
    const fixed = {
      ...finding,
      fix: outcome.fix.replace(general, () => finding.fix),
      ...(outcome.diff && { diff: outcome.diff }),
    }
    if (outcome.edits) edits.set(fixed, outcome.edits)
    if (outcome.write) writes.set(fixed, outcome.write)
    return fixed
  })

  function together(chosen: Finding[]): ReturnType<Fixes['together']> {
    const tryWith = (tried: Remedy['write'][]): Rewrite[] | undefined =>
      unlessBroken(() => unlessRefused(() => rewritesOf({ tree, judgement }, tried)))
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
  return { findings, edits, together }
}
