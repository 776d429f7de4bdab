import type { Audit, Finding } from '../audit/finding.ts'
import type { Judgement } from '../audit/judge.ts'
import type { Locate } from '../audit/locations.ts'
import { identify, type Edit } from '../fixes/edit-id.ts'
import type { FileEdit } from '../fixes/edit.ts'
import type { MatchEntry } from '../report/baseline-entry.ts'
import { withoutKnown } from '../report/route-baseline.ts'

export interface ReviewOptions {
  writeFixes(route: string, judgement: Judgement): { findings: Finding[]; edits: Map<Finding, FileEdit[]> }
  matchKnown(): MatchEntry | undefined
}

interface Advice {
  text: Pick<Finding, 'fix' | 'sharedFix' | 'diff'>
  edit?: Edit
}

/** Turns what the rules found into what is told: with fixes from the source, and less the baseline. */
export class Review {
  readonly #options: ReviewOptions
  /** For each page load, whose `locate` is its own. A load's lines hold only for the source that it first met. */
  readonly #advice = new WeakMap<Locate, Map<string, Advice>>()
  readonly #edits = new WeakMap<Finding, Edit>()
  readonly #whole = new WeakMap<Finding[], Finding[]>()

  constructor(options: ReviewOptions) {
    this.#options = options
  }

  of(route: string, judgement: Judgement): Pick<Audit, 'findings' | 'baselined'> {
    const whole = this.#advise(route, judgement)
    const told = withoutKnown(route, whole, this.#options.matchKnown())
    this.#whole.set(told.findings, whole)
    return told
  }

  editOf(finding: Finding): Edit | undefined {
    return this.#edits.get(finding)
  }

  /** An audit's findings, with those that the baseline hides. */
  wholeFindings(findings: Finding[]): Finding[] {
    return this.#whole.get(findings) ?? findings
  }

  #advise(route: string, judgement: Judgement): Finding[] {
    const { findings, load } = judgement
    const names = findings.map(({ rule, cause, queryKey, location, related, fix }) =>
      JSON.stringify([route, rule, cause, queryKey, location, related, fix]),
    )
    const earlier = this.#advice.get(load.locate)
    const { writeFixes } = this.#options
    let written: ReturnType<typeof writeFixes> | undefined
    const latest = new Map<string, Advice>()
    this.#advice.set(load.locate, latest)

    function adviceAt(index: number): Advice {
      written ??= writeFixes(route, judgement)
      const finding = written.findings[index]!
      const edits = written.edits.get(finding)
      const { fix, sharedFix, diff } = finding
      return { text: { fix, sharedFix, diff }, edit: edits?.length ? identify(edits) : undefined }
    }

    return findings.map((found, index) => {
      const advice = earlier?.get(names[index]!) ?? adviceAt(index)
      const finding = { ...found, ...advice.text }
      latest.set(names[index]!, advice)
      if (advice.edit) this.#edits.set(finding, advice.edit)
      return finding
    })
  }
}
