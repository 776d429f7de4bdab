import { resolve } from 'node:path'
import { isCSSRequest, isFileLoadingAllowed, normalizePath, type DevEnvironment, type ViteDevServer } from 'vite'
import type { Locate } from '../audit/locations.ts'
import type { ResolvedOptions } from '../options.ts'
import { CHANNEL } from '../page/protocol.ts'
import { readExcerpt } from '../report/excerpt.ts'
import { createSourceAnswers } from '../source/answers.ts'
import { Announcer } from './announcer.ts'
import { followBaseline } from './baseline-file.ts'
import { checkRoutes } from './check-routes.ts'
import { parseLoadMessage } from './load-message.ts'
import { PageAudits } from './page-audits.ts'
import type { Sources } from './page-view.ts'
import { Review } from './review.ts'
import type { ServerRequest } from './server-requests.ts'
import { SourceChanges } from './source-changes.ts'

/** What the pages' side of the dev server needs from the requests' side. */
export interface PagesOptions {
  /** The project's directory, from which files are named. */
  root: string
  createLocator(): Locate
  findRequest(id: string | undefined): ServerRequest | undefined
  isLibraryInProcess(): boolean
  safely(work: () => void): void
}

function sourcesOf({ config }: DevEnvironment, root: string): Sources {
  const pathOf: Sources['pathOf'] = ({ file }) => normalizePath(resolve(root, file))
  return {
    pathOf,
    // A source map may name any file, so this asks what Vite would ask before serving it.
    excerptOf: (location) =>
      isFileLoadingAllowed(config, pathOf(location)) ? readExcerpt(pathOf(location), location.line) : undefined,
  }
}

/** Listens to the open pages, and answers each with its audit. */
export function servePages(
  server: ViteDevServer,
  options: ResolvedOptions,
  { root, safely, ...requests }: PagesOptions,
): { audits: PageAudits; announcer: Announcer } {
  const { config, environments, middlewares } = server
  const { hot } = environments.client
  const sources = sourcesOf(environments.client, root)
  const announcer = new Announcer(config.logger, sources.excerptOf)
  const baseline = options.baseline === undefined ? undefined : followBaseline(resolve(root, options.baseline))
  const review = new Review({
    writeFixes: (_, { findings }) => ({ findings, edits: new Map() }),
    knownIds: () => baseline?.().ids ?? new Set(),
  })
  const audits = new PageAudits({
    ...requests,
    settings: options.settings,
    sources,
    announcer,
    source: createSourceAnswers(root),
    review: (name, judgement) => review.of(name, judgement),
  })
  // An edit to a loader causes no hot update in the browser, yet it dates the findings all the same.
  const changes = new SourceChanges(server, (file) => isCSSRequest(file) || hot.send(CHANNEL.edit, {}))

  hot.on(CHANNEL.load, (data: unknown, client) =>
    safely(() => {
      const message = parseLoadMessage(data)
      if (!message) return announcer.notice('A malformed message from the browser was dropped. Reload the page.')
      for (const view of audits.receive(message)) client.send(CHANNEL.view, view)
    }),
  )
  middlewares.use(checkRoutes({ root, base: config.base, baseline, review, changes, report: () => audits.report() }))

  return { audits, announcer }
}
