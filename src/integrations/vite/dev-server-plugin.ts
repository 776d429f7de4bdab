import type { Plugin, ViteDevServer } from 'vite'
import { startSession, type Session } from '../../dev-server/session.ts'
import type { ResolvedOptions } from '../../core/options.ts'
import { isVitest } from './environment.ts'
import { viteHost } from './host.ts'
import { ViteRenderers } from './renderers.ts'

/** Wires the audits to the server, and returns the function that undoes what would outlive it. */
async function attach(server: ViteDevServer, options: ResolvedOptions): Promise<() => void> {
  // Imported at the top, it would keep an old Vite from getting as far as the check of its version.
  const { startOffset } = new (await import('vite/module-runner')).ESModulesEvaluator()
  const renderers = new ViteRenderers(server, (problem) => session.onProblem(problem))
  const session: Session = startSession(viteHost(server, renderers, startOffset), options)

  for (const name of renderers.bareWorkers) {
    session.notice(
      `The worker of the "${name}" environment has no AsyncLocalStorage, so its side of a page cannot be seen. On Cloudflare, add "nodejs_als" to compatibility_flags.`,
    )
  }
  // Vite's host and CORS checks come before the middleware that a plugin adds here.
  server.middlewares.use(session.handle)

  return () => {
    renderers.close()
    session.close()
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
        if (isVitest(server.config) || ViteRenderers.join(server)) return
        detachers.set(server.environments.client, await attach(server, options))
      },
    },
    closeBundle() {
      detachers.get(this.environment)?.()
    },
  }
}
