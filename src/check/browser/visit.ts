import type { Page, Response } from 'playwright-core'
import { HELD_KEY_ITEM } from '../../core/protocol/page.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { CheckError, firstLine } from '../check-error.ts'
import type { Session } from '../session.ts'
import type { Reply, Skip, Target, Visit, Visitor } from '../targets.ts'
import { clickLink } from './click-link.ts'
import { listLinks } from './links.ts'
import { loadPage } from './load-page.ts'
import { findRefusal, followReplies, isElsewhere } from './reply.ts'
import { createSettledTest, readPageState, timedOut, type PageState } from './settle.ts'
import { orGiveUp } from './time-limit.ts'
import { Traffic } from './traffic.ts'

const MOST_TRIES = 4
/** A page that has loaded all its code, and has been silent this long, will load no query library. */
const NO_LIBRARY_MS = 500

/** A page that has gone quiet, and is still open. */
export interface OpenPage extends Pick<Visit, 'reply' | 'turnedAway' | 'links' | 'crashes' | 'lines'> {
  page: Page
  views: PageView[]
  leave(): Promise<void>
}

type Found = Pick<OpenPage, 'reply' | 'turnedAway' | 'links' | 'views' | 'lines'> | Skip

interface Attempt {
  page: Page
  traffic: Traffic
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

async function usesNoQueries(
  { isLoaded, hasProbe }: PageState,
  { traffic, session, latestReply }: Attempt,
): Promise<boolean> {
  if (hasProbe || !isLoaded || traffic.idleMs < NO_LIBRARY_MS || traffic.listFailedModules()) return false
  const request = (await latestReply())?.request
  return request !== undefined && (await session.plugin.ask('hooks', { request })) === false
}

/** The page's final views. A load that no server rendered has a second, as a navigation. Gives nothing if the page leaves. */
async function waitForViews(attempt: Attempt, { url, named }: Target): Promise<PageView[] | undefined> {
  const { page, traffic, session } = attempt
  const { timeoutMs } = session.options
  const deadline = performance.now() + timeoutMs
  const isSettled = createSettledTest(traffic)
  let state: PageState | undefined
  while (performance.now() < deadline) {
    if (page.isClosed()) throw new Error('The page was closed.')
    const latest = await readPageState(page)
    if (isElsewhere(new URL(page.url()), url)) return undefined
    if (!latest) continue
    const { load, navigation } = (state = latest)
    const views = load?.serverRendered === false ? [load, navigation] : [load]
    if (isSettled(views)) return views as PageView[]
    // A URL that the user named is expected to have queries.
    if (!named && (await usesNoQueries(state, attempt))) return []
  }
  throw timedOut(traffic, state?.navigation ?? state?.load, timeoutMs)
}

function assertComplete(views: PageView[]): void {
  const view = views.find(({ incomplete }) => incomplete)
  if (view) throw new CheckError('Its audit is incomplete.', view.notices.join(' '))
}

async function byLoading(attempt: Attempt): Promise<Found> {
  const { page, target, session, latestReply } = attempt
  const findTurnedAway = async (landed?: URL): Promise<Found | undefined> => {
    const latest = await latestReply()
    const reply = latest && { ...latest, url: landed ?? latest.url }
    const how = reply && findRefusal(reply, target.url)
    return how === undefined ? undefined : { reply: reply!, turnedAway: how, views: [], links: [] }
  }

  const loaded = await loadAfresh(attempt, target).catch((error: Error) => error)
  const byServer = await findTurnedAway()
  if (byServer) return byServer
  if (loaded instanceof Error) throw loaded
  if (!loaded) return 'not a page of this app'

  const views = await waitForViews(attempt, target)
  // A page may also send a visitor away by itself.
  const byPage = await findTurnedAway(page.url().startsWith('http') ? new URL(page.url()) : undefined)
  if (byPage || !views) return byPage ?? 'a page that left and came back'
  assertComplete(views)
  const lines =
    session.options.fix === 'write'
      ? (await page.evaluate(() => document.body?.innerText ?? '')).split('\n')
      : undefined
  return { reply: (await latestReply())!, views, lines, links: await listLinks(page, session.base.origin) }
}

/** Each click starts from a fresh load, so that no earlier navigation has filled the cache. */
async function byClicking(from: URL, attempt: Attempt): Promise<Found> {
  const { page, traffic, target, session } = attempt
  if (!(await loadAfresh(attempt, { url: from, named: false }))) return 'not a page of this app'
  if (!(await waitForViews(attempt, { url: from, named: false }))?.length) return 'its page has no router to follow'
  const reply = (await attempt.latestReply())!
  const view = await clickLink(page, traffic, target, session.options.timeoutMs)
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
export async function openPage(target: Target, visitor: Visitor, session: Session): Promise<OpenPage | Skip> {
  const tabs = visitor.tabs[target.from ? 'clicking' : 'loading']
  for (let tries = 1; ; tries += 1) {
    const page = await tabs.take()
    if (target.heldKey) await tabs.store(page, HELD_KEY_ITEM, target.heldKey)
    const close = (): Promise<void> => orGiveUp(page.close())
    // Vite orders a reload only once, and a page whose socket is not open by then would wait for ever.
    const viteInterfered = watchVite(page, session, () => tries < MOST_TRIES && void close())
    const mayRepeat = (): boolean => viteInterfered() && tries < MOST_TRIES
    const crashes: string[] = []
    page.on('pageerror', (error) => crashes.push(firstLine(error)))
    const traffic = new Traffic(page)
    session.waits.set(target, () => traffic.listOpen() ?? 'the page to go quiet')
    const attempt = {
      page,
      traffic,
      target,
      visitor,
      session,
      latestReply: followReplies(page, session),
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
