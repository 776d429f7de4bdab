import { readFileSync } from 'node:fs'
import type { Browser, Page } from 'playwright-core'
import { GUEST, type ResolvedCheckOptions } from '../options.ts'
import { CheckError, firstLine } from '../check-error.ts'
import { muteHover } from '../browser/click-link.ts'
import type { Session } from '../session.ts'
import type { Visitor } from '../targets.ts'
import { CHECK_PATH } from '../../dev-server/check-protocol.ts'
import { orGiveUp } from '../browser/time-limit.ts'
import { pickOtherTimeZone } from '../browser/time-zone.ts'
import { Tabs } from '../browser/tabs.ts'
import {
  assertFits,
  assertHasSession,
  listStored,
  mergeStates,
  readState,
  unusableState,
  type StorageState,
} from './state-file.ts'

/** A visitor who has no browser yet. */
export interface VisitorProfile extends Omit<Visitor, 'context' | 'tabs'> {
  /** Later ones override earlier ones. */
  states: { file: string; state: StorageState; mustFit?: boolean }[]
  cookies: ResolvedCheckOptions['cookies']
}

/** Whether answers are compared, which `--fix` needs even for a single visitor. */
export const compares = ({ as, fix }: ResolvedCheckOptions): boolean => as !== undefined || fix !== undefined

/** In the order of their visits. The guest comes last, so that what a server keeps of a visitor can reach them. */
export function listVisitors(options: ResolvedCheckOptions): VisitorProfile[] {
  const { storageState: file, cookies, as, cwd } = options
  const states = file === undefined ? [] : [{ file, state: readState(file, cwd) }]
  const guest = { name: GUEST, isGuest: true, isReported: true, states, cookies }
  if (as) {
    const signedIn = Object.entries(as).map(([name, own]): VisitorProfile => {
      const state = readState(own, cwd)
      assertHasSession(own, state)
      return { ...guest, name, isGuest: false, states: [...states, { file: own, state, mustFit: true }] }
    })
    return [...signedIn, guest]
  }
  if (states.length + cookies.length === 0) return [guest]
  const only = { ...guest, name: 'the signed-in visitor', isGuest: false }
  return compares(options) ? [only, { ...guest, isReported: false, states: [], cookies: [] }] : [only]
}

/** An answer that rests on the visitor's language then changes when an edit has the server ask for it. */
const pickOtherLocale = (): string => (Intl.DateTimeFormat().resolvedOptions().locale === 'en-GB' ? 'en-US' : 'en-GB')

/** A page may redirect to an excluded one. Playwright's own routing sees no redirect, and turns the cache off. */
async function blockExcluded(page: Page, exclusions: Session['exclusions']): Promise<void> {
  const browser = await page.context().newCDPSession(page)
  browser.on('Fetch.requestPaused', ({ requestId, request }) => {
    const isBlocked = !request.url.includes(CHECK_PATH) && exclusions.isExcluded(new URL(request.url))
    void orGiveUp(
      isBlocked
        ? browser.send('Fetch.failRequest', { requestId, errorReason: 'Aborted' })
        : browser.send('Fetch.continueRequest', { requestId }),
    )
  })
  await browser.send('Fetch.enable', { patterns: [{ resourceType: 'Document' }] })
}

export async function openVisitor(
  { states, cookies, ...visitor }: VisitorProfile,
  browser: Browser,
  {
    base,
    options,
    scrubber,
    plugin,
    exclusions,
  }: Pick<Session, 'base' | 'options' | 'scrubber' | 'plugin' | 'exclusions'>,
): Promise<Visitor> {
  for (const { file, state, mustFit } of states) if (mustFit) assertFits(file, state, base)
  const storageState = mergeStates(states.map(({ state }) => state))
  scrubber.add([...cookies, ...storageState.cookies, ...storageState.origins.flatMap(listStored)])

  const context = await browser
    .newContext({ storageState, timezoneId: pickOtherTimeZone(), locale: options.fix ? pickOtherLocale() : undefined })
    .catch((error: unknown) => {
      const file = states.at(-1)?.file
      if (file === undefined) throw new CheckError(`The browser opened no window: ${firstLine(error)}`, 'Try again.')
      throw unusableState(file, firstLine(error).slice(0, -1))
    })
  await context.addCookies(cookies.map((cookie) => ({ ...cookie, url: base.origin })))
  if (compares(options) || plugin.project.minImpact)
    await context.addInitScript(`(() => {${readFileSync(new URL('./replay.js', import.meta.url), 'utf8')}})()`)
  const guard = async (page: Page): Promise<unknown> => options.exclude.length > 0 && blockExcluded(page, exclusions)
  const prepareForClicks = (page: Page): Promise<unknown> => Promise.all([guard(page), page.addInitScript(muteHover)])
  const tabs = {
    loading: new Tabs(context, plugin.address, guard),
    clicking: new Tabs(context, plugin.address, prepareForClicks),
  }
  return { ...visitor, context, tabs }
}
