import { resolve } from 'node:path'
import { isCSSRequest, type ViteDevServer } from 'vite'
import type { Locate } from '../audit/places/locations.ts'
import { writeFixes } from '../fixes/index.ts'
import type { ResolvedOptions } from '../options.ts'
import { CHANNEL } from '../page/protocol.ts'
import { createSourceAnswers } from '../source/answers.ts'
import { listenForActions } from './action-socket.ts'
import { Actions } from './actions.ts'
import { Announcer } from './announcer.ts'
import { baselineProblem, followBaseline } from './baseline-file.ts'
import { checkRoutes } from './check-routes.ts'
import { parseLoadMessage } from './load-message.ts'
import { PageAudits } from './page-audits.ts'
import { pageSources } from './page-sources.ts'
import { Review } from './review.ts'
import type { ServerRequest } from './server-requests.ts'
import { SourceChanges } from './source-changes.ts'

/** What the pages' side of the dev server needs from the requests' side. */
export interface PagesOptions {
  /** The project's directory, from which files are named. */
  root: string
  createLocator(): Locate
  findRequest(id: string | undefined): ServerRequest | undefined
  /** Runs `work`, safely and in order, once a worker has handed over that request's events. */
  catchUp(id: string | undefined, work: () => void): void
  safely(work: () => void): void
}

/** Listens to the open pages, and answers each with its audit. */
export function servePages(
  server: ViteDevServer,
  options: ResolvedOptions,
  { root, safely, catchUp, ...requests }: PagesOptions,
): { audits: PageAudits; announcer: Announcer } {
  const { config, environments, middlewares } = server
  const { hot } = environments.client
  const baselinePath = options.baseline === undefined ? undefined : resolve(root, options.baseline)
  const baseline = baselinePath === undefined ? undefined : followBaseline(baselinePath)
  const review = new Review({
    writeFixes: (url, judgement) => writeFixes(judgement, { root, url, aliases: config.resolve.alias }),
    matchKnown() {
      const state = baseline?.()
      const problem = state && baselineProblem(state, root)
      if (problem) announcer.notice(problem)
      return state?.match
    },
  })
  const actions = new Actions(root, baselinePath)
  const sources = pageSources({ root, config: environments.client.config, baseline, review, actions })
  const announcer: Announcer = new Announcer(config.logger, sources.excerptOf)
  const audits = new PageAudits({
    ...requests,
    settings: options.settings,
    sources,
    announcer,
    source: createSourceAnswers(root),
    review: (name, judgement) => review.of(name, judgement),
  })
  // An edit to a loader causes no hot update in the browser, yet it dates the findings all the same.
  const changes = new SourceChanges(server, (file) => {
    if (isCSSRequest(file)) return
    actions.withdrawOffers()
    hot.send(CHANNEL.edit, {})
  })

  hot.on(CHANNEL.load, (data: unknown, client) =>
    safely(() => {
      const message = parseLoadMessage(data)
      if (!message) return announcer.notice('A malformed message from the browser was dropped. Reload the page.')
      catchUp(message.request, () => {
        for (const view of audits.receive(message)) client.send(CHANNEL.view, view)
      })
    }),
  )
  listenForActions(server, actions, changes)
  middlewares.use(checkRoutes({ root, base: config.base, baseline, review, changes, report: () => audits.report() }))

  return { audits, announcer }
}
