import type { Page, Response } from 'playwright-core'
import type { PageView } from '../../core/protocol/view.ts'
import { NAVIGATION_SYMBOL, VIEW_SYMBOL } from '../../core/protocol/page.ts'
import { CheckError, firstLine } from '../check-error.ts'
import { clickLink } from './click-link.ts'
import { linksOn } from './links.ts'
import { isElsewhere, loadPage, orGiveUp, settledView } from './load-page.ts'
import { followReplies, refusalIn } from './reply.ts'
import type { Reply, Session, Skip, Target, Visit, Visitor } from '../session.ts'

const MOST_TRIES = 4

/** A page that has gone quiet, and is still open. */
export interface Arrival extends Pick<Visit, 'reply' | 'turnedAway' | 'links' | 'crashes'> {
  page: Page
  views: PageView[]
  leave(): Promise<void>
}

type Found = Pick<Arrival, 'reply' | 'turnedAway' | 'links' | 'views'> | Skip

interface Attempt {
  page: Page
  target: Target
  visitor: Visitor
  session: Session
  latestReply(): Promise<Reply | undefined>
}

/** A page with a `max-age` would come from the browser's cache, and no server would render it. */
async function loadAfresh({ page, visitor, session }: Attempt, target: Target): Promise<boolean> {
  // This drops the modules that the tab has in memory too, so it is done only where it is needed.
  const browser = visitor.hasKeptPage ? await page.context().newCDPSession(page) : undefined
  await browser?.send('Network.enable')
  await browser?.send('Network.setCacheDisabled', { cacheDisabled: true })
  const isPage = await loadPage(page, target, session.options.timeoutMs)
  await browser?.detach()
  return isPage
}

async function viewsOfLoad({ page, session }: Attempt, withNavigation: boolean): Promise<PageView[]> {
  const { timeoutMs } = session.options
  const view = await settledView(page, VIEW_SYMBOL, timeoutMs)
  return withNavigation && !view.serverRendered ? [view, await settledView(page, NAVIGATION_SYMBOL, timeoutMs)] : [view]
}

function assertComplete(views: PageView[]): void {
  const view = views.find(({ incomplete }) => incomplete)
  if (view) throw new CheckError('Its audit is incomplete.', view.notices.join(' '))
}

async function byLoading(attempt: Attempt): Promise<Found> {
  const { page, target, visitor, session, latestReply } = attempt
  const turnedAway = async (landed?: URL): Promise<Found | undefined> => {
    const latest = visitor.mayBeTurnedAway ? await latestReply() : undefined
    const reply = latest && { ...latest, url: landed ?? latest.url }
    const how = reply && refusalIn(reply, target.url)
    return how === undefined ? undefined : { reply: reply!, turnedAway: how, views: [], links: [] }
  }

  const loaded = await loadAfresh(attempt, target).catch((error: Error) => error)
  const byServer = await turnedAway()
  if (byServer) return byServer
  if (loaded instanceof Error) throw loaded
  if (!loaded) return 'not a page of this app'

  // An app may also send a visitor away from within the page, to one that has no queries.
  const leaving = visitor.mayBeTurnedAway
    ? [page.waitForURL((url) => isElsewhere(url, target.url), { waitUntil: 'commit', timeout: 0 })]
    : []
  const views = await Promise.race([viewsOfLoad(attempt, session.options.navigate), ...leaving])
  const byPage = await turnedAway(new URL(page.url()))
  if (byPage || !views) return byPage ?? 'it left and came back'
  assertComplete(views)
  return { reply: (await latestReply())!, views, links: await linksOn(page, session.base.origin) }
}

/** Each click starts from a fresh load, so that no earlier navigation has filled the cache. */
async function byClicking(from: URL, attempt: Attempt): Promise<Found> {
  const { page, target, session } = attempt
  if (!(await loadAfresh(attempt, { url: from, named: false }))) return 'not a page of this app'
  await viewsOfLoad(attempt, true)
  const reply = (await attempt.latestReply())!
  const view = await clickLink(page, target, session.options.timeoutMs)
  if (typeof view === 'string') return view
  assertComplete([view])
  return { reply: { ...reply, url: new URL(page.url()) }, views: [view], links: [] }
}

/** Vite's status text says so, but HTTP/2 carries none. */
function isOutdated(response: Response): boolean {
  // A chunk that the optimiser has just deleted is simply not found.
  if (response.status() === 404) return /\/deps\/[^/]+\.js\?v=\w+$/.test(response.url())
  const text = response.statusText()
  return text
    ? text.startsWith('Outdated')
    : response.status() === 504 && response.request().resourceType() === 'script'
}

/** How often any page has heard of a change. One page's new dependency also hits a page whose socket is not open yet. */
const changesHeard = new WeakMap<Session, number>()

/** Tells whether Vite has changed the modules under a page, as its dependency optimiser does on a cold start. */
function watchVite(page: Page, session: Session, onOutdated: () => void): () => boolean {
  const count = (): number => changesHeard.get(session) ?? 0
  const hear = (): unknown => changesHeard.set(session, count() + 1)
  const atStart = count()
  page.on('response', (response) => {
    if (!isOutdated(response)) return
    hear()
    onOutdated()
  })
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => /^{"type":"(full-reload|update)"/.test(`${payload}`) && hear()),
  )
  return () => count() > atStart
}

/** Takes one visitor to a target. The caller must leave the page. */
export async function arrive(target: Target, visitor: Visitor, session: Session): Promise<Arrival | Skip> {
  const tabs = visitor.tabs[target.from ? 'clicking' : 'loading']
  for (let tries = 1; ; tries += 1) {
    const page = await tabs.take()
    const close = (): Promise<void> => orGiveUp(page.close())
    // Vite orders a reload only once, and a page whose socket is not open by then would wait for ever.
    const viteInterfered = watchVite(page, session, () => tries < MOST_TRIES && void close())
    const mayRepeat = (): boolean => viteInterfered() && tries < MOST_TRIES
    const crashes: string[] = []
    page.on('pageerror', (error) => crashes.push(firstLine(error)))
    const attempt = {
      page,
      target,
      visitor,
      session,
      latestReply: followReplies(page, { measured: session.options.fix === 'write' }),
    }
    try {
      const found = await (target.from ? byClicking(target.from, attempt) : byLoading(attempt))
      // A load that Vite cut across may have lost its findings or their lines, though it shows no error.
      if (typeof found !== 'string' && !mayRepeat()) {
        visitor.hasKeptPage ||= found.reply.isKeptByBrowser
        if (found.turnedAway === undefined)
          return { ...found, crashes: [...crashes], page, leave: () => tabs.give(page) }
        // What a page that nobody is to judge goes on to do would only get in the others' way.
        await close()
        return { ...found, crashes: [], page, leave: async () => {} }
      }
      await close()
      if (typeof found === 'string' && !mayRepeat()) return found
    } catch (error) {
      const wasClosed = page.isClosed()
      await close()
      if (mayRepeat()) continue
      if (error instanceof CheckError || wasClosed) throw error
      throw new CheckError(`It could not be read: ${firstLine(error)}`, 'Open it in a browser, and read its console.')
    }
  }
}
