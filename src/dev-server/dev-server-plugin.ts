import type { Plugin, ViteDevServer } from 'vite'
import type { Problem } from '../audit/events.ts'
import type { ResolvedOptions } from '../options.ts'
import { REPORT_PATH } from '../page/protocol.ts'
import { faultOf } from '../probe/context.ts'
import { describeProblem } from '../report/text.ts'
import { isVitest } from './environment.ts'
import { servePages } from './pages.ts'
import { requestScope } from './request-scope.ts'
import { ServerRequests } from './server-requests.ts'
import { createSourceLocator } from './source-locations.ts'

/** Wires the audits to the server, and returns the function that undoes what would outlive it. */
function attach(server: ViteDevServer, options: ResolvedOptions): () => void {
  const { config, middlewares } = server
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
    maxPrefetchBytes: options.settings.maxPrefetchBytes,
    safely,
    onClose: (request, failed) => audits.closeRequest(request, failed),
  })
  const { audits, announcer } = servePages(server, options, {
    root: config.root,
    safely,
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

  scope.problemListeners.add(onProblem)
  return () => scope.problemListeners.delete(onProblem)
}

export function devServerPlugin(options: ResolvedOptions): Plugin {
  const detachers = new WeakMap<object, () => void>()
  return {
    name: 'prefetch-guard:dev-server',
    apply: 'serve',
    configureServer: {
      // The request's scope must open before any framework's middleware renders.
      order: 'pre',
      handler(server) {
        if (!isVitest(server.config)) detachers.set(server.environments.client, attach(server, options))
      },
    },
    closeBundle() {
      detachers.get(this.environment)?.()
    },
  }
}
