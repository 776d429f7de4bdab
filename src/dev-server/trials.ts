// An edit from the overlay is on trial until the page has loaded again. One page can prove less than `check --fix` does.
import type { Finding } from '../audit/finding.ts'
import { redactText } from '../audit/keys/redact.ts'
import type { Verdict } from '../overlay/actions.ts'
import type { PageView } from '../overlay/view.ts'
import { harmBetween, harmOnLoad, type Observation } from '../proof/harm.ts'
import { tracesOf } from '../proof/traces.ts'
import { getFindingId } from '../report/groups.ts'
import { getErrorMessage } from '../report/text.ts'
import type { Actions, Applied } from './actions.ts'
import { NOTICES } from './assess-load.ts'
import type { Judged } from './inquiry.ts'
import { THIS_MACHINE } from './machine.ts'
import type { PageAudits } from './page-audits.ts'
import type { ServerRequest } from './server-request.ts'
import { getRuleMeta } from '../audit/registry.ts'

interface Trial extends Applied {
  before: Observation
  status: number
  /** The findings of `before` that the edit is to mend. */
  meant: Finding[]
  /** When the dev server had taken up the edit. An earlier request may have run the old source. */
  readyAt: number
}

const isOfNavigation = (finding: Finding): boolean => getRuleMeta(finding).checks?.navigation !== undefined

function observe({ judgement, view, crashes }: Judged): Observation {
  const { findings, load } = judgement
  return { findings, queries: tracesOf(load), crashes, serverRendered: view.serverRendered }
}

/** A page from the browser's cache has been answered as before. */
const outcomeOf = (status = 200): number => (status === 304 ? 200 : status)

export class Trials {
  readonly #audits: PageAudits
  readonly #actions: Actions
  #trial: Trial | undefined
  /** Of the latest trial that has ended. */
  verdict: Verdict | undefined

  constructor(audits: PageAudits, actions: Actions) {
    this.#audits = audits
    this.#actions = actions
  }

  /** Notes how the route was. Returns the function to call once the dev server would run the edit. */
  open(applied: Applied): () => void {
    const { audits, navigations = [] } = this.#audits.report(THIS_MACHINE)
    const latest = (applied.findings.some(isOfNavigation) ? navigations : audits).find(
      ({ name }) => name === applied.route,
    )
    const judged = this.#audits.judgeAgain(latest?.id ?? '', {})
    if (!judged) return () => {}
    const before = observe(judged)
    const names = new Set(applied.findings.map(getFindingId))
    const meant = before.findings.filter((finding) => names.has(getFindingId(finding)))
    const trial = (this.#trial = {
      ...applied,
      before,
      meant,
      status: outcomeOf(judged.request?.status),
      readyAt: Infinity,
    })
    return () => (trial.readyAt = performance.now())
  }

  /** After another edit, what a page shows is not this one's doing alone. */
  noteChange(file: string): void {
    const isOwn = this.#trial?.files.some((own) => own.replaceAll('\\', '/') === file)
    if (!isOwn || !this.#actions.isAsApplied(this.#trial!.undoId)) this.#trial = undefined
  }

  noteResponse({ url, status, startedAt }: ServerRequest): void {
    const trial = this.#trial
    if (!trial || status === undefined || startedAt < trial.readyAt || redactText(url) !== trial.route) return
    if (outcomeOf(status) !== trial.status) this.#end(trial, `then answered with status ${status}.`)
  }

  /** Returns whether the page has to load once more, having come too early to tell. */
  noteView({ name, from, load, settled, incomplete, notices, serverRendered }: PageView): boolean {
    const trial = this.#trial
    if (!trial || trial.readyAt === Infinity || name !== trial.route || from !== undefined) return false
    const hasFailed = notices.includes(NOTICES.notHydrated)
    const judged = hasFailed || (settled && !incomplete) ? this.#audits.judgeAgain(load, {}) : undefined
    if (!judged) return false
    if (judged.startedAt < trial.readyAt) return true

    const after = observe((!serverRendered && this.#audits.judgeAgain(`${load}-0`, {})) || judged)
    const compare = trial.findings.some(isOfNavigation) ? harmOnLoad : harmBetween
    this.#end(trial, hasFailed ? 'then did not hydrate.' : compare(trial.before, after, trial.meant)?.text)
    return false
  }

  #end({ undoId }: Trial, harm: string | undefined): void {
    this.#trial = undefined
    if (harm === undefined) {
      this.verdict = {
        undoId,
        holds: true,
        text: 'It holds on this page, for you. `check --fix --as` tries other visitors.',
      }
      return
    }
    let undoing: string
    try {
      undoing = this.#actions.perform({ action: 'undo', id: undoId }).text
    } catch (error) {
      undoing = `It could not be undone: ${getErrorMessage(error)}`
    }
    this.verdict = { undoId, holds: false, text: `The edit failed: the page ${harm} ${undoing}` }
  }
}
