import { resolve } from 'node:path'
import { isFileLoadingAllowed, normalizePath, type DevEnvironment, type Plugin, type ViteDevServer } from 'vite'
import { CHANNEL, REPORT_PATH } from '../page/protocol.ts'
import type { Problem } from '../audit/events.ts'
import type { Settings } from '../audit/settings.ts'
import type { ResolvedOptions } from '../options.ts'
import { faultOf } from '../probe/context.ts'
import { readExcerpt } from '../report/excerpt.ts'
import { describeProblem } from '../report/text.ts'
import { Announcer } from './announcer.ts'
import { isVitest } from './environment.ts'
import { parseLoadMessage } from './load-message.ts'
import { PageAudits } from './page-audits.ts'
import type { Sources } from './page-view.ts'
import { requestScope } from './request-scope.ts'
import { ServerRequests } from './server-requests.ts'
import { createSourceLocator } from './source-locations.ts'

function sourcesOf({ config }: DevEnvironment): Sources {
  const pathOf: Sources['pathOf'] = ({ file }) => normalizePath(resolve(config.root, file))
  return {
    pathOf,
    // A source map may name any file, so this asks what Vite would ask before serving it.
    excerptOf: (location) =>
      isFileLoadingAllowed(config, pathOf(location)) ? readExcerpt(pathOf(location), location.line) : undefined,
  }
}

/** Wires the audits to the server, and returns the function that undoes what would outlive it. */
function attach(server: ViteDevServer, settings: Settings): () => void {
  const { config, environments, middlewares, watcher } = server
  const { hot } = environments.client
  const sources = sourcesOf(environments.client)
  const announcer = new Announcer(config.logger, sources.excerptOf)
  const scope = requestScope()
  const onProblem = (problem: Problem): void => announcer.notice(describeProblem(problem))

  function safely(work: () => void): void {
    try {
      work()
    } catch (error) {
      onProblem(faultOf(error))
    }
  }

  const requests: ServerRequests = new ServerRequests({
    maxPrefetchBytes: settings.maxPrefetchBytes,
    safely,
    onClose: (request, failed) => audits.closeRequest(request, failed),
  })
  const audits = new PageAudits({
    settings,
    sources,
    announcer,
    createLocator: () => createSourceLocator(server),
    findRequest: (id) => requests.get(id),
    isLibraryInProcess: scope.probe.isWatching,
  })

  // Vite's host and CORS checks come before the middleware that a plugin adds here.
  middlewares.use((request, response, next) => {
    const path = request.url?.replace(/\?.*/, '')
    if (path !== REPORT_PATH && path !== config.base + REPORT_PATH.slice(1))
      return requests.follow(request, response, next)
    response.writeHead(200, { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' })
    response.end(JSON.stringify(audits.report()))
  })

  hot.on(CHANNEL.load, (data: unknown, client) =>
    safely(() => {
      const message = parseLoadMessage(data)
      if (!message) return announcer.notice('A malformed message from the browser was dropped. Reload the page.')
      const view = audits.receive(message)
      if (view) client.send(CHANNEL.view, view)
    }),
  )

  // An edit to a loader causes no hot update in the browser, yet it dates the findings all the same.
  watcher.on('change', (file) => {
    const isInUse = Object.values(environments).some(({ moduleGraph }) =>
      moduleGraph.getModulesByFile(normalizePath(file)),
    )
    if (isInUse) hot.send(CHANNEL.edit, {})
  })

  scope.problemListeners.add(onProblem)
  return () => scope.problemListeners.delete(onProblem)
}

export function devServerPlugin({ settings }: ResolvedOptions): Plugin {
  const detachers = new WeakMap<object, () => void>()
  return {
    name: 'prefetch-guard:dev-server',
    apply: 'serve',
    configureServer: {
      // The request's scope must open before any framework's middleware renders.
      order: 'pre',
      handler(server) {
        if (!isVitest(server.config)) detachers.set(server.environments.client, attach(server, settings))
      },
    },
    closeBundle() {
      detachers.get(this.environment)?.()
    },
  }
}
