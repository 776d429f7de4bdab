import type { Audit, Finding } from '../core/finding.ts'
import type { Judgement } from '../core/judge.ts'
import type { Locate } from '../core/places/locations.ts'
import { identify, type Edit } from '../autofix/edit-id.ts'
import type { Fixes } from '../autofix/index.ts'
import type { MatchEntry } from '../reporters/baseline/entry.ts'
import { withoutKnown, type Page } from '../reporters/baseline/routes.ts'

export interface ReviewOptions {
  writeFixes(url: string, judgement: Judgement): Fixes
  matchKnown(): MatchEntry | undefined
}

interface Advice {
  text: Pick<Finding, 'fix' | 'fixParts' | 'fixIn' | 'sharedFix' | 'diff' | 'safety' | 'risk'>
  edit?: Edit
}

/** What was written for a load, by the names of its findings. It holds no syntax tree. */
interface Written {
  advice: Map<string, Advice>
  /** What had been measured by then. */
  evidence: string
}

function getAdviceId({ rule, cause, queryKey, location, callers, related, fix }: Finding): string {
  return JSON.stringify([rule, cause, queryKey, location, callers, related, fix])
}

/** An edit's safety rests on this, and a load is first judged while its fetches are still under way. */
function describeEvidence({ findings, load: { comparison } }: Judgement): string {
  const measured = findings.map(({ cost, audience }) => JSON.stringify([cost, audience]))
  return JSON.stringify([measured.sort(), comparison?.caching, comparison?.turnsGuestsAway])
}

/** Turns what the rules found into what is told: with fixes from the source, and less the baseline. */
export class Review {
  readonly #options: ReviewOptions
  /** For each page load, whose `locate` is its own. A load's lines hold only for the source that it first met. */
  readonly #written = new WeakMap<Locate, Written>()
  readonly #edits = new WeakMap<Finding, Edit>()
  readonly #whole = new WeakMap<Finding[], Finding[]>()

  constructor(options: ReviewOptions) {
    this.#options = options
  }

  of(page: Page, judgement: Judgement): Pick<Audit, 'findings' | 'baselined'> {
    const match = this.#options.matchKnown()
    const names = judgement.findings.map(getAdviceId)
    let written = this.#written.get(judgement.load.locate)
    if (written?.evidence !== describeEvidence(judgement) || names.some((name) => !written!.advice.has(name))) {
      written = this.#write(page, judgement, written)
      this.#written.set(judgement.load.locate, written)
    }

    const { advice } = written
    const whole = judgement.findings.map((found, index) => {
      const { text, edit } = advice.get(names[index]!)!
      const finding = { ...found, ...text }
      if (edit) this.#edits.set(finding, edit)
      return finding
    })
    const told = withoutKnown(page, whole, match)
    this.#whole.set(told.findings, whole)
    return told
  }

  getEdit(finding: Finding): Edit | undefined {
    return this.#edits.get(finding)
  }

  /** An audit's findings, with those that the baseline hides. */
  wholeFindings(findings: Finding[]): Finding[] {
    return this.#whole.get(findings) ?? findings
  }

  #write(page: Page, judgement: Judgement, earlier: Written | undefined): Written {
    const { findings, edits } = this.#options.writeFixes(page.name, judgement)
    const names = new Map(findings.map((finding, index) => [finding, getAdviceId(judgement.findings[index]!)]))
    const advice = new Map<string, Advice>()
    for (const [finding, name] of names) {
      const { fix, fixParts, fixIn, sharedFix, diff, safety, risk } = finding
      const files = edits.get(finding)
      const known = earlier?.advice.get(name)
      // The same diff shows that the source is as it was, so the later word on its safety holds.
      const isOutdated = !known || (diff !== undefined && diff === known.text.diff)
      advice.set(
        name,
        isOutdated
          ? { text: { fix, fixParts, fixIn, sharedFix, diff, safety, risk }, edit: files && identify(files) }
          : known,
      )
    }
    return { advice, evidence: describeEvidence(judgement) }
  }
}
