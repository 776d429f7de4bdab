import { createDebugger } from '../core/debug.ts'
import type { Problem } from '../core/events.ts'
import type { ResolvedOptions } from '../core/options.ts'
import { CHANNEL, REPORT_PATH } from '../core/protocol/page.ts'
import { toProblem } from '../runtime/probe/context.ts'
import { describeProblem } from '../core/text.ts'
import { requestScope } from '../runtime/server/request-scope.ts'
import { AppRoutes } from './app-routes.ts'
import type { Host, Middleware } from './host.ts'
import { identifyMachine } from './machine.ts'
import { servePages } from './pages.ts'
import { ServerRequests } from './server-requests.ts'
import { SilentPages } from './silent-pages.ts'
import { toPublicReport } from '../reporters/json.ts'

const debug = createDebugger('dev-server')

export interface Session {
  /** Answers the plugin's own routes, and follows every other request. It must come before whatever renders. */
  handle: Middleware
  /** Prints a line, once. */
  notice(text: string): void
  onProblem(problem: Problem): void
  /** Undoes what would outlive the dev server. */
  close(): void
}

/** Joins a dev server's requests to its pages, and has them judged. */
export function startSession(host: Host, options: ResolvedOptions): Session {
  const notice = (text: string): void => announcer.notice(text)
  const onProblem = (problem: Problem): void => notice(describeProblem(problem))

  function safely(work: () => void): void {
    try {
      work()
    } catch (error) {
      debug.caught('follow a page', error)
      onProblem(toProblem(error))
    }
  }

  const appRoutes = new AppRoutes(host)
  const silentPages = new SilentPages(host.silence, notice)
  const requests: ServerRequests = new ServerRequests({
    renderers: host.renderers,
    safely,
    onPage(...page) {
      silentPages.expect(...page)
      // In time for the page's first message, and out of the response's way.
      setImmediate(() => void appRoutes.read())
    },
    onClose(request, failed) {
      audits.closeRequest(request, failed)
      verifier.noteResponse(request)
    },
  })
  const { audits, verifier, announcer, routes } = servePages(host, options, {
    safely,
    appRoutes,
    findRequest: (id) => requests.get(id),
    catchUp: (id, work) => requests.catchUp(requests.get(id), work),
  })
  host.pages.on(CHANNEL.load, (message) => silentPages.heardFrom(Object(message).request))
  requestScope().problemListeners.add(onProblem)

  const reportOrFollow: Middleware = (request, response, next) => {
    silentPages.noteRequest(request, response)
    const path = request.url?.replace(/\?.*/, '')
    if (path !== REPORT_PATH && path !== host.base + REPORT_PATH.slice(1))
      return requests.follow(request, response, next)
    response.writeHead(200, { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' })
    response.end(JSON.stringify(toPublicReport(audits.report(identifyMachine(request)))))
  }

  return {
    handle: (request, response, next) => routes(request, response, () => reportOrFollow(request, response, next)),
    notice,
    onProblem,
    close() {
      requestScope().problemListeners.delete(onProblem)
      silentPages.close()
    },
  }
}
