import type { Plugin, ViteDevServer } from 'vite'
import type { Problem } from '../audit/events.ts'
import type { ResolvedOptions } from '../options.ts'
import { CHANNEL, REPORT_PATH } from '../page/protocol.ts'
import { faultOf } from '../probe/context.ts'
import { describeProblem } from '../report/text.ts'
import { isVitest, projectRoot } from './environment.ts'
import { Hosts } from './renderers.ts'
import { servePages } from '../dev-server/pages.ts'
import { ServerRequests } from '../dev-server/server-requests.ts'
import { SilentPages } from '../dev-server/silent-pages.ts'
import { createSourceLocator } from './source-locations.ts'

/** Wires the audits to the server, and returns the function that undoes what would outlive it. */
async function attach(server: ViteDevServer, options: ResolvedOptions): Promise<() => void> {
  // Imported at the top, it would keep an old Vite from getting as far as the check of its version.
  const { startOffset } = new (await import('vite/module-runner')).ESModulesEvaluator()
  const { config, middlewares, environments } = server
  const root = projectRoot(config)
  const onProblem = (problem: Problem): void => announcer.notice(describeProblem(problem))

  function safely(work: () => void): void {
    try {
      work()
    } catch (error) {
      onProblem(faultOf(error))
    }
  }

  const hosts = new Hosts(server, onProblem)
  const silentPages = new SilentPages(config.server.ws !== false, (text) => announcer.notice(text))
  const requests: ServerRequests = new ServerRequests({
    hosts,
    safely,
    onPage: (...page) => silentPages.expect(...page),
    onClose: (request, failed) => audits.closeRequest(request, failed),
  })
  const { audits, announcer } = servePages(server, options, {
    root,
    safely,
    createLocator: () => createSourceLocator(server, root, () => hosts.runners(startOffset)),
    findRequest: (id) => requests.get(id),
    catchUp: (id, work) => requests.catchUp(requests.get(id), work),
  })
  environments.client.hot.on(CHANNEL.load, (message) => silentPages.heardFrom(message?.request))

  for (const name of hosts.bareWorkers) {
    announcer.notice(
      `The worker of the "${name}" environment has no AsyncLocalStorage, so its side of a page cannot be seen. On Cloudflare, add "nodejs_als" to compatibility_flags.`,
    )
  }

  // Vite's host and CORS checks come before the middleware that a plugin adds here.
  middlewares.use((request, response, next) => {
    silentPages.noteRequest(request, response)
    const path = request.url?.replace(/\?.*/, '')
    if (path !== REPORT_PATH && path !== config.base + REPORT_PATH.slice(1))
      return requests.follow(request, response, next)
    response.writeHead(200, { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' })
    response.end(JSON.stringify(audits.report()))
  })

  return () => {
    hosts.close()
    silentPages.close()
  }
}

export function devServerPlugin(options: ResolvedOptions): Plugin {
  const detachers = new WeakMap<object, () => void>()
  return {
    name: 'prefetch-guard:dev-server',
    apply: 'serve',
    configureServer: {
      // The request's scope must open before any framework's middleware renders.
      order: 'pre',
      async handler(server) {
        if (isVitest(server.config) || Hosts.join(server)) return
        detachers.set(server.environments.client, await attach(server, options))
      },
    },
    closeBundle() {
      detachers.get(this.environment)?.()
    },
  }
}
