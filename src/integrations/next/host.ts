import { existsSync } from 'node:fs'
import type { ServerResponse } from 'node:http'
import { posix } from 'node:path'
import { listNextRoutes } from '../../analysis/routes/tables/folders.ts'
import { createTable } from '../../analysis/routes/tables/table.ts'
import type { Host } from '../../dev-server/host.ts'
import { startSession } from '../../dev-server/session.ts'
import { SOURCE_FILE } from '../../dev-server/source-changes.ts'
import type { ResolvedOptions } from '../../core/options.ts'
import type { RouteTable } from '../../core/routes.ts'
import { shared } from '../../runtime/probe/global.ts'
import { requestScope } from '../../runtime/server/request-scope.ts'
import { findRefusal } from './access.ts'
import type { NextConfig } from './bundlers.ts'
import { revealCacheControl } from './cache-control.ts'
import { isEdgePage } from './edge.ts'
import { interceptServer, type Interceptor } from './intercept.ts'
import { getMajor, type Project } from './project.ts'
import { EDITOR_PATH, OWN_PATH, SOCKET_PATH } from './protocol.ts'
import { PageSockets } from './socket.ts'
import { createSourceLocator } from './source-locations.ts'
import { watchProject } from './watcher.ts'

/** Next.js has a route that opens the editor. Before 15.5, it knew the position by other names. */
function redirectToEditor(url: string, response: ServerResponse): void {
  const place = new URL(url, 'http://localhost').searchParams.get('file') ?? ''
  const [, file = '', line1 = '1', column1 = '1'] = /^(.*):(\d+):(\d+)$/.exec(place) ?? []
  const query = new URLSearchParams({ file, line1, column1, lineNumber: line1, column: column1 })
  response.writeHead(307, { location: `/__nextjs_launch-editor?${query}` }).end()
}

/** `next dev --hostname` names a host as well. */
function allowedHosts({ allowedDevOrigins = [] }: NextConfig): string[] {
  const origin = process.env['__NEXT_PRIVATE_ORIGIN'] ?? ''
  return [...allowedDevOrigins, ...(URL.canParse(origin) ? [new URL(origin).hostname] : [])]
}

function serve(project: Project, config: NextConfig, options: ResolvedOptions): Interceptor {
  const { root } = project
  const { basePath = '', distDir = '.next' } = config
  const output = posix.join(root, distDir)
  // From version 16 on, `next dev` has a folder of its own. The first releases could turn that off.
  const findChunks = (): string => (getMajor(project) >= 16 && existsSync(`${output}/dev`) ? `${output}/dev` : output)
  const readTable = (): RouteTable | undefined =>
    createTable(root, host.base, listNextRoutes(root, config.pageExtensions))
  const pages = new PageSockets()
  const watcher = watchProject(root, output)
  const host: Host = {
    root,
    base: `${basePath}/`,
    aliases: [],
    pages,
    watcher,
    renderers: {
      rendersInProcess: true,
      hasWorkers: false,
      readyWorkers: () => [],
      ranElsewhere: (url, getHeader) =>
        Boolean(getHeader('x-edge-runtime')) || isEdgePage(url, findChunks(), readTable),
    },
    silence: { socketName: `the socket at ${basePath}${SOCKET_PATH}`, isPageScript: () => false },
    warn: console.warn,
    readRouteTable: async () => readTable(),
    createLocator: () => createSourceLocator(project, findChunks(), watcher.add),
    // The locator names only what the bundler has compiled.
    mayShow: (path) => SOURCE_FILE.test(path),
  }
  const session = startSession(host, options)
  const allowed = allowedHosts(config)
  const ownPath = (url = ''): string | undefined =>
    [url, url.startsWith(basePath) ? url.slice(basePath.length) : '']
      .find((path) => path.startsWith(OWN_PATH))
      ?.replace(/\?.*/, '')

  return {
    request(request, response, next) {
      const path = ownPath(request.url)
      const refusal = path && findRefusal(request, allowed)
      if (request.headers.accept?.includes('text/html')) revealCacheControl(response)
      if (refusal) response.writeHead(403, { 'content-type': 'text/plain; charset=utf-8' }).end(refusal)
      else if (path === EDITOR_PATH) redirectToEditor(request.url!, response)
      else session.handle(request, response, next)
    },
    upgrade(request, stream, head, next) {
      if (ownPath(request.url) !== SOCKET_PATH) return next()
      const refusal = findRefusal(request, allowed)
      if (!refusal) return pages.accept(request, stream, head)
      session.notice(`A page was not checked. ${refusal}`)
      stream.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n')
    },
  }
}

/** Starts the session with the first request. Next.js loads its config several times, and in processes that serve none. */
export function attachToDevServer(project: Project, config: NextConfig, options: ResolvedOptions): void {
  shared('vite-plugin-prefetch-guard:next', () => {
    // Modules may load before any request does.
    requestScope()
    interceptServer(() => serve(project, config, options))
    return true
  })
}
