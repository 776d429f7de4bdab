// An edit from the overlay is verified by the next load of its page, which shows less than `check --fix` does.
import { normalize } from 'pathe'
import type { Finding } from '../core/finding.ts'
import { redactText } from '../core/keys/redact.ts'
import type { Verdict } from '../core/protocol/actions.ts'
import type { PageView } from '../core/protocol/view.ts'
import { findRegression, findRegressionOnLoad, type Observation } from '../core/verification/regression.ts'
import { traceQueries } from '../core/verification/traces.ts'
import { getFindingId } from '../reporters/groups.ts'
import { getErrorMessage } from '../core/text.ts'
import type { Actions, Applied } from './actions.ts'
import { NOTICES } from './assess-load.ts'
import type { Judged } from './audit-request.ts'
import { THIS_MACHINE } from './machine.ts'
import type { PageAudits } from './page-audits.ts'
import type { ServerRequest } from './server-request.ts'
import { isNavigationRule } from '../core/registry.ts'

interface Verification extends Applied {
  before: Observation
  status: number
  /** The findings of `before` that the edit is to fix. */
  meant: Finding[]
  /** When the dev server had taken up the edit. An earlier request may have run the old source. */
  readyAt: number
}

const isOfNavigation = ({ rule }: Finding): boolean => isNavigationRule(rule)

function observe({ judgement, view, crashes }: Judged): Observation {
  const { findings, load } = judgement
  return { findings, queries: traceQueries(load), crashes, serverRendered: view.serverRendered }
}

/** A page from the browser's cache has been answered as before. */
const normalizeStatus = (status = 200): number => (status === 304 ? 200 : status)

export class EditVerifier {
  readonly #audits: PageAudits
  readonly #actions: Actions
  #verification: Verification | undefined
  /** The latest verification that has ended. */
  #ended: (Applied & { verdict: Verdict }) | undefined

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
    const verification = (this.#verification = {
      ...applied,
      before,
      meant,
      status: normalizeStatus(judged.request?.status),
      readyAt: Infinity,
    })
    return () => (verification.readyAt = performance.now())
  }

  /** After another edit, what a page shows is not this one's doing alone. */
  noteChange(file: string): void {
    const isOwn = ({ files, undoId }: Applied): boolean =>
      files.some((own) => normalize(own) === file) && this.#actions.isAsApplied(undoId)
    if (this.#verification && !isOwn(this.#verification)) this.#verification = undefined
    if (this.#ended?.verdict.holds && !isOwn(this.#ended)) this.#ended = undefined
  }

  /** An edit holds only for its own route. Its failure is told on any, since the page may have led elsewhere. */
  getVerdict(route: string): Verdict | undefined {
    return this.#ended?.verdict.holds && this.#ended.route !== route ? undefined : this.#ended?.verdict
  }

  noteResponse({ url, status, startedAt }: ServerRequest): void {
    const verification = this.#verification
    if (
      !verification ||
      status === undefined ||
      startedAt < verification.readyAt ||
      redactText(url) !== verification.route
    )
      return
    if (normalizeStatus(status) !== verification.status) this.#end(verification, `then answered with status ${status}.`)
  }

  /** Returns whether the page has to load once more, having come too early to tell. */
  noteView({ name, from, load, settled, incomplete, notices, serverRendered }: PageView): boolean {
    const verification = this.#verification
    if (!verification || verification.readyAt === Infinity || name !== verification.route || from !== undefined)
      return false
    const hasFailed = notices.includes(NOTICES.notHydrated)
    const judged = hasFailed || (settled && !incomplete) ? this.#audits.judgeAgain(load, {}) : undefined
    if (!judged) return false
    if (judged.startedAt < verification.readyAt) return true

    const after = observe((!serverRendered && this.#audits.judgeAgain(`${load}-0`, {})) || judged)
    const compare = verification.findings.some(isOfNavigation) ? findRegressionOnLoad : findRegression
    this.#end(
      verification,
      hasFailed ? 'then did not hydrate.' : compare(verification.before, after, verification.meant)?.text,
    )
    return false
  }

  #end({ route, findings, files, undoId }: Verification, regression: string | undefined): void {
    this.#verification = undefined
    const holds = regression === undefined
    const text = holds
      ? 'It holds on this page, for you. `check --fix --as` tries other visitors.'
      : `The edit failed: the page ${regression} ${this.#undo(undoId)}`
    this.#ended = { route, findings, files, undoId, verdict: { undoId, holds, text } }
  }

  #undo(id: string): string {
    try {
      return this.#actions.perform({ action: 'undo', id }).text
    } catch (error) {
      return `It could not be undone: ${getErrorMessage(error)}`
    }
  }
}
