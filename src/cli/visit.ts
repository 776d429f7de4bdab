import type { Page } from 'playwright-core'
import type { Edit } from '../fixes/edit-id.ts'
import type { PageView } from '../overlay/view.ts'
import { NAVIGATION_SYMBOL, VIEW_SYMBOL } from '../page/protocol.ts'
import { CheckError, firstLine } from './check-error.ts'
import { clickLink, muteHover } from './click-link.ts'
import { linksOn } from './links.ts'
import { loadPage, orGiveUp, settledView } from './load-page.ts'
import type { Result, Session, Target, Visit } from './session.ts'

const MOST_TRIES = 4
const MOST_REDIRECTS = 3

/** In a few words, why a target that a link named turned out to hold nothing to audit. */
export type Skip = string

type Found = Pick<Visit, 'results' | 'links'> | Skip

async function resultOf(view: PageView, { plugin, options }: Session): Promise<Result> {
  if (view.incomplete) throw new CheckError('Its audit is incomplete.', view.notices.join(' '))
  const navigation = view.from === undefined ? undefined : view.name
  const answer = await plugin.ask('audit', { load: view.load, navigation, edits: options.fix === 'write' })
  if (!answer)
    throw new CheckError(
      'Another load of it replaced its audit.',
      'Close the other tabs of this route and check again.',
    )
  const { audit, editIds, joint } = answer
  const editOf = (id: string): Edit => ({
    id,
    files: answer.edits[id]!.map(({ path, before, after }) => ({
      path,
      before: before === undefined ? undefined : Buffer.from(before, 'base64'),
      after: Buffer.from(after, 'base64'),
    })),
  })
  return {
    audit,
    view,
    edits: new Map(editIds.flatMap((id, index) => (id === null ? [] : [[audit.findings[index]!, editOf(id)]]))),
    joint: joint && { edit: editOf(joint.id), findings: joint.findings.map((index) => audit.findings[index]!) },
  }
}

/** Only a second request can show that a client is shared. A failure will show again in the load. */
async function requestAhead(url: URL, session: Session, redirects = MOST_REDIRECTS): Promise<void> {
  const options = { headers: { accept: 'text/html' }, maxRedirects: 0, timeout: session.options.timeoutMs }
  const response = await session.context.request.get(url.href, options).catch(() => undefined)
  const { location } = response?.headers() ?? {}
  await response?.dispose()
  const next = location && URL.canParse(location, url.href) ? new URL(location, url) : undefined
  if (next?.origin === url.origin && redirects > 0) await requestAhead(next, session, redirects - 1)
}

async function byLoading(page: Page, target: Target, session: Session): Promise<Found> {
  const { timeoutMs, navigate } = session.options
  await requestAhead(target.url, session)
  if (!(await loadPage(page, target, timeoutMs))) return 'not a page of this app'
  const view = await settledView(page, VIEW_SYMBOL, timeoutMs)
  const results = [await resultOf(view, session)]
  if (navigate && !view.serverRendered)
    results.push(await resultOf(await settledView(page, NAVIGATION_SYMBOL, timeoutMs), session))
  return { results, links: await linksOn(page, session.base.origin) }
}

/** Each click starts from a fresh load, so that no earlier navigation has filled the cache. */
async function byClicking(page: Page, from: URL, target: Target, session: Session): Promise<Found> {
  const { timeoutMs } = session.options
  await page.addInitScript(muteHover)
  if (!(await loadPage(page, { url: from, named: false }, timeoutMs))) return 'not a page of this app'
  const { serverRendered } = await settledView(page, VIEW_SYMBOL, timeoutMs)
  if (!serverRendered) await settledView(page, NAVIGATION_SYMBOL, timeoutMs)
  const view = await clickLink(page, target, timeoutMs)
  return typeof view === 'string' ? view : { results: [await resultOf(view, session)], links: [] }
}

/** Tells whether Vite has changed the page's modules under it, as its dependency optimiser does on a cold start. */
function watchVite(page: Page, onOutdated: () => void): () => boolean {
  let interfered = false
  page.on('response', (response) => {
    if (!response.statusText().startsWith('Outdated')) return
    interfered = true
    onOutdated()
  })
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => (interfered ||= /^{"type":"(full-reload|update)"/.test(`${payload}`))),
  )
  return () => interfered
}

async function visitUndisturbed(target: Target, session: Session): Promise<Visit | Skip> {
  for (let tries = 1; ; tries += 1) {
    const page = await session.context.newPage()
    // Vite orders a reload only once, and a page whose socket is not open by then would wait for ever.
    const viteInterfered = watchVite(page, () => tries < MOST_TRIES && void orGiveUp(page.close()))
    const mayRepeat = (): boolean => viteInterfered() && tries < MOST_TRIES
    const crashes: string[] = []
    page.on('pageerror', (error) => crashes.push(firstLine(error)))
    try {
      const { from } = target
      const found = await (from ? byClicking(page, from, target, session) : byLoading(page, target, session))
      const isSound = typeof found !== 'string' && crashes.length === 0
      if (isSound || !mayRepeat()) return typeof found === 'string' ? found : { ...found, target, crashes }
    } catch (error) {
      if (mayRepeat()) continue
      if (error instanceof CheckError || page.isClosed()) throw error
      throw new CheckError(`It could not be read: ${firstLine(error)}`, 'Open it in a browser, and read its console.')
    } finally {
      await orGiveUp(page.close())
    }
  }
}

export async function visit(target: Target, session: Session): Promise<Visit | Skip> {
  const visited = await visitUndisturbed(target, session)
  return typeof visited === 'string' && target.otherwise ? visit(target.otherwise, session) : visited
}
