// `next dev` renders every page anew, and tells its own indicator which ones a build would render once for everyone.
import type { Page } from 'playwright-core'
import { isDynamic, trimPath } from '../../core/routes.ts'
import type { Session } from '../session.ts'

const MANIFEST = /^\{"(type|action)":"isrManifest"/

/** The function returned tells whether Next.js has called the page at a URL static. */
export function followStaticPages(
  page: Page,
  { base, findRoute }: Pick<Session, 'base' | 'findRoute'>,
): (url: URL) => boolean {
  // A path is left out while another request for it is rendered.
  const paths = new Map<string, unknown>()
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => {
      if (typeof payload !== 'string' || !MANIFEST.test(payload)) return
      for (const [path, isStatic] of Object.entries(JSON.parse(payload).data ?? {})) paths.set(trimPath(path), isStatic)
    }),
  )
  return ({ pathname }) => {
    const route = findRoute(pathname)
    // It says the same of a route with params, which a build renders only if the app lists them.
    return (
      route !== undefined && !isDynamic(route) && paths.get(trimPath(pathname.slice(base.pathname.length - 1))) === true
    )
  }
}
