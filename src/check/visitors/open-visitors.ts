import { readFileSync } from 'node:fs'
import type { Browser } from 'playwright-core'
import { GUEST, type CheckOptions } from '../../integrations/cli/arguments.ts'
import { CheckError, firstLine } from '../check-error.ts'
import { muteHover } from '../browser/click-link.ts'
import type { Session, Visitor } from '../session.ts'
import { Tabs } from '../browser/tabs.ts'
import { assertFits, assertHasSession, readState, unusableState, type StorageState } from './state-file.ts'

const NO_STATE: StorageState = { cookies: [], origins: [] }

/** A visitor who has no browser yet. */
export interface Invitation extends Omit<Visitor, 'context' | 'tabs'> {
  /** Later ones override earlier ones. */
  states: { file: string; state: StorageState; mustFit?: boolean }[]
  cookies: CheckOptions['cookies']
}

/** Whether answers are compared, which `--fix` needs even for a single visitor. */
export const compares = ({ visitors, fix }: CheckOptions): boolean => visitors !== undefined || fix !== undefined

/** In the order of their visits. The guest comes last, so that what a server keeps of a visitor can reach them. */
export function inviteVisitors(options: CheckOptions): Invitation[] {
  const { storageState: file, cookies, visitors } = options
  const states = file === undefined ? [] : [{ file, state: readState(file) }]
  const guest = { name: GUEST, isGuest: true, isReported: true, mayBeTurnedAway: true, states, cookies }
  if (visitors) {
    const signedIn = visitors.map(({ name, file: own }): Invitation => {
      const state = readState(own)
      assertHasSession(own, state)
      return { ...guest, name, isGuest: false, states: [...states, { file: own, state, mustFit: true }] }
    })
    return [...signedIn, guest]
  }
  if (states.length + cookies.length === 0) return [{ ...guest, mayBeTurnedAway: false }]
  const only = { ...guest, name: 'the signed-in visitor', isGuest: false, mayBeTurnedAway: false }
  return compares(options) ? [only, { ...guest, isReported: false, states: [], cookies: [] }] : [only]
}

export async function openVisitor(
  { states, cookies, ...visitor }: Invitation,
  browser: Browser,
  { base, options, scrubber, plugin }: Pick<Session, 'base' | 'options' | 'scrubber' | 'plugin'>,
): Promise<Visitor> {
  let storageState = NO_STATE
  for (const { file, state, mustFit } of states) {
    if (mustFit) assertFits(file, state, base)
    storageState = {
      ...storageState,
      ...state,
      cookies: [...storageState.cookies, ...state.cookies],
      origins: [...storageState.origins, ...state.origins],
    }
  }
  scrubber.add([
    ...cookies,
    ...storageState.cookies,
    ...storageState.origins.flatMap(({ localStorage }) => localStorage),
  ])

  const context = await browser.newContext({ storageState }).catch((error: unknown) => {
    const file = states.at(-1)?.file
    if (file === undefined) throw new CheckError(`The browser opened no window: ${firstLine(error)}`, 'Try again.')
    throw unusableState(file, firstLine(error).slice(0, -1))
  })
  await context.addCookies(cookies.map((cookie) => ({ ...cookie, url: base.origin })))
  if (compares(options))
    await context.addInitScript(`(() => {${readFileSync(new URL('./replay.js', import.meta.url), 'utf8')}})()`)
  const tabs = { loading: new Tabs(context, plugin.address), clicking: new Tabs(context, plugin.address, muteHover) }
  return { ...visitor, context, tabs }
}
