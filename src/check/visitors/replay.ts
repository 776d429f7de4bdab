import { randomInt } from 'node:crypto'
import type { BrowserContext, Page } from 'playwright-core'
import { VIEW_SYMBOL } from '../../core/protocol/page.ts'
import { INJECTED_SCRIPT_SYMBOL } from '../../runtime/probe/injected-script.ts'
import { hashSecret } from '../../core/visitors/digest.ts'
import type { Fingerprint, SentQuery, Replay, Questions, Run } from '../../core/visitors/replay.ts'
import { isKeptFromScripts, secretsIn } from '../../core/visitors/secrets.ts'
import { isSameAnswer, passIfOpen } from './as-guest.ts'
import { orGiveUp } from '../browser/time-limit.ts'
import type { Session } from '../session.ts'

const salt = randomInt(2 ** 31)
const ROUNDS = 2
const TIMEOUT_MS = 8000
/** Beyond the page's own patience, for a query function that never gives the page its turn. */
const GRACE_MS = 5000

export interface Subject {
  page: Page
  /** The id of the load that was judged. */
  load: string
}

/** Returns nothing if the page is stuck, or has since gone on to another load. */
async function ask<Name extends keyof Questions>(
  { page, load }: Subject,
  question: Name,
  parameters: Parameters<Questions[Name]>[0],
): Promise<string | undefined> {
  const answer = page.evaluate(
    (asked): string | undefined => {
      const [view, injected] = asked.symbols.map((name) => Reflect.get(globalThis, Symbol.for(name)))
      return view?.load === asked.load ? injected[asked.question](asked.parameters) : undefined
    },
    {
      symbols: [VIEW_SYMBOL, INJECTED_SCRIPT_SYMBOL],
      load,
      question: question as string,
      parameters: parameters as object,
    },
  )
  return orGiveUp(answer, 2 * TIMEOUT_MS + GRACE_MS)
}

async function readSentQueries(subject: Subject, { scrubber }: Session): Promise<Map<string, Replay> | undefined> {
  const cookies = await subject.page.context().cookies()
  scrubber.add(cookies)
  const secrets = cookies
    .filter(isKeptFromScripts)
    .flatMap((cookie) => secretsIn(cookie).map((value) => hashSecret(cookie.name, value, salt)))
  const text = await ask(subject, 'sentQueries', { salt, secrets })
  const sentQueries = text === undefined ? undefined : (JSON.parse(text) as SentQuery[])
  return sentQueries && new Map(sentQueries.map((sentQuery) => [sentQuery.query, { ...sentQuery, runs: [] }]))
}

async function runAll(
  subject: Subject,
  { options }: Session,
  choice?: { only: string[]; isOffline?: boolean },
): Promise<Map<string, Run> | undefined> {
  const text = await ask(subject, 'runAll', { salt, timeoutMs: Math.min(TIMEOUT_MS, options.timeoutMs), ...choice })
  return text === undefined ? undefined : new Map(JSON.parse(text) as [string, Run][])
}

/** Each visitor's browser would otherwise repeat the answer that it has kept, each with its own timestamp. */
async function turnCacheOff({ page }: Subject): Promise<() => Promise<void>> {
  const browser = await page.context().newCDPSession(page)
  await browser.send('Network.enable')
  await browser.send('Network.setCacheDisabled', { cacheDisabled: true })
  return () => orGiveUp(browser.detach())
}

const getPrint = (run: Run | undefined): Fingerprint | undefined => (typeof run === 'object' ? run.print : undefined)

async function markOpenQueries(
  subject: Subject,
  replays: Replay[],
  guest: BrowserContext,
  session: Session,
): Promise<void> {
  const listSame = (some: Replay[], runs: Map<string, Run> | undefined): Replay[] =>
    some.filter((replay) => isSameAnswer(replay.runs.map(getPrint), getPrint(runs?.get(replay.query))))
  const listIds = (some: Replay[]): string[] => some.map(({ query }) => query)
  const { page } = subject
  const listPassing = async (some: Replay[]): Promise<Replay[]> =>
    listSame(some, await runAll(subject, session, { only: listIds(some) }))
  let wasBatched = false
  await page.route('**', (route) => {
    wasBatched ||= new URL(route.request().url()).searchParams.has('batch')
    return passIfOpen(route, guest).catch(() => orGiveUp(route.abort()))
  })
  const passed = await listPassing(replays)
  // One personal query fails all of tRPC's batch.
  for (const replay of wasBatched ? replays.filter((one) => !passed.includes(one)) : [])
    passed.push(...(await listPassing([replay])))
  await page.unrouteAll({ behavior: 'ignoreErrors' })
  // An answer that takes no request, as from storage, is the visitor's for all that is known.
  const local = listSame(passed, await runAll(subject, session, { only: listIds(passed), isOffline: true }))
  for (const replay of passed) replay.isOpenToGuests = !local.includes(replay)
}

/**
 * Runs each page's query functions in rounds, with every visitor's first run before anyone's second. An answer that
 * changes with time then changes within some visitor's runs, and so cannot pass for a difference between visitors.
 */
export async function replayQueries(
  subjects: readonly Subject[],
  session: Session,
): Promise<(Map<string, Replay> | undefined)[]> {
  const replays = await Promise.all(subjects.map((subject) => readSentQueries(subject, session)))
  const forEachPage = <Result>(work: (subject: Subject, own: Map<string, Replay>, index: number) => Promise<Result>) =>
    Promise.all(
      subjects.map((subject, index) => (replays[index]?.size ? work(subject, replays[index], index) : undefined)),
    )

  const restorers = await forEachPage((subject) => orGiveUp(turnCacheOff(subject)))
  for (let round = 0; round < ROUNDS; round += 1) {
    await forEachPage(async (subject, own, index) => {
      const runs = await runAll(subject, session)
      if (!runs) replays[index] = undefined
      for (const [query, replay] of own) {
        const run = runs?.get(query)
        if (run === 'stopped') Object.assign(replay, { runs: [], mayWrite: true })
        else if (run) replay.runs.push(run)
      }
    })
  }

  const guest = session.visitors.find(({ isGuest }) => isGuest)?.context
  const guests = replays[subjects.findIndex(({ page }) => page.context() === guest)]
  await forEachPage(async (subject, own) => {
    const unasked = [...own.values()].filter(
      ({ query, runs }) => !guests?.has(query) && getPrint(runs[0]) !== undefined,
    )
    if (guest && unasked.length > 0) await orGiveUp(markOpenQueries(subject, unasked, guest, session), 6 * TIMEOUT_MS)
  })
  await Promise.all(restorers.map((restore) => restore?.()))
  return replays
}
