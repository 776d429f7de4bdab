import { resolve } from 'node:path'
import { writeFixes } from '../autofix/index.ts'
import type { ResolvedOptions } from '../core/options.ts'
import { ACTION_CHANNEL } from '../core/protocol/actions.ts'
import { CHANNEL } from '../core/protocol/page.ts'
import { createSourceAnswers } from '../analysis/answers.ts'
import { listenForActions } from './action-socket.ts'
import { Actions } from './actions.ts'
import { Announcer } from './announcer.ts'
import type { AppRoutes } from './app-routes.ts'
import type { FindRoute } from '../core/routes.ts'
import { baselineProblem, followBaseline } from './baseline-file.ts'
import { QUIET_VARIABLE } from './check-protocol.ts'
import { createCheckEndpoints } from './check-endpoints.ts'
import type { Host, Middleware } from './host.ts'
import { parseLoadMessage } from './load-message.ts'
import { THIS_MACHINE } from './machine.ts'
import { PageAudits } from './page-audits.ts'
import { pageSources } from './page-sources.ts'
import { Review } from './review.ts'
import type { ServerRequest } from './server-requests.ts'
import { SourceChanges } from './source-changes.ts'
import { EditVerifier } from './edit-verifier.ts'

const STYLE_SHEET = /\.(css|less|s[ac]ss|styl(us)?|p(ost)?css|sss)$/

/** What the pages' side of the dev server needs from the requests' side. */
export interface PagesOptions {
  findRequest(id: string | undefined): ServerRequest | undefined
  /** Runs `work`, safely and in order, once a worker has handed over that request's events. */
  catchUp(id: string | undefined, work: () => void): void
  safely(work: () => void): void
  appRoutes: AppRoutes
}

/** Listens to the open pages, and answers each with its audit. */
export function servePages(
  host: Host,
  options: ResolvedOptions,
  { safely, catchUp, findRequest, appRoutes }: PagesOptions,
): { audits: PageAudits; verifier: EditVerifier; announcer: Announcer; routes: Middleware } {
  const { root, aliases, pages, mayShow, createLocator } = host
  const baselinePath = options.baseline === undefined ? undefined : resolve(root, options.baseline)
  const baseline = baselinePath === undefined ? undefined : followBaseline(baselinePath, root)
  const review = new Review({
    writeFixes: (url, judgement) => writeFixes(judgement, { root, url, aliases, table: appRoutes.table }),
    matchKnown() {
      const state = baseline?.()
      const problem = state && baselineProblem(state, root)
      if (problem) announcer.notice(problem)
      return state?.match
    },
  })
  const findRoute: FindRoute = (url) => appRoutes.find(url)
  const actions = new Actions(root, baselinePath, findRoute)
  const sources = pageSources({ root, mayShow, baseline, review, actions })
  const announcer: Announcer = new Announcer(process.env[QUIET_VARIABLE] ? { warn() {} } : host, sources.getExcerpt)
  const audits = new PageAudits({
    findRequest,
    findRoute,
    createLocator,
    settings: options.settings,
    sources,
    announcer,
    source: createSourceAnswers(root, aliases),
    review: (...judged) => review.of(...judged),
  })
  const verifier = new EditVerifier(audits, actions)
  // An edit to a loader causes no hot update in the browser, yet it dates the findings all the same.
  const changes = new SourceChanges(host.watcher, (file) => {
    if (STYLE_SHEET.test(file)) return
    actions.withdrawOffers()
    verifier.noteChange(file)
    pages.sendToAll(CHANNEL.edit, {})
  })

  pages.on(CHANNEL.load, (data, page) =>
    safely(() => {
      const message = parseLoadMessage(data)
      if (!message) return announcer.notice('A malformed message from the browser was dropped. Reload the page.')
      catchUp(message.request, () => {
        for (const view of audits.receive(message, page.machine)) {
          const isEarly = verifier.noteView(view)
          const written = page.machine === THIS_MACHINE && {
            verdict: verifier.getVerdict(view.name),
            undoIds: actions.listUndoIds(),
          }
          page.send(CHANNEL.view, { ...view, ...written })
          if (isEarly) page.send(ACTION_CHANNEL.ready, {})
        }
      })
    }),
  )
  listenForActions(pages, actions, verifier, changes)
  const routes = createCheckEndpoints({
    host,
    settings: options.settings,
    routes: appRoutes,
    baseline,
    review,
    changes,
    audits,
    findRequest,
  })

  return { audits, verifier, announcer, routes }
}
