import { randomInt } from 'node:crypto'
import type { Page } from 'playwright-core'
import { VIEW_SYMBOL } from '../../core/protocol/page.ts'
import { INJECTED_SCRIPT_SYMBOL } from '../../runtime/probe/injected-script.ts'
import { hashSecret } from '../../core/visitors/digest.ts'
import type { SentQuery, Replay, Questions, Run } from '../../core/visitors/replay.ts'
import { isKeptFromScripts, secretsIn } from '../../core/visitors/secrets.ts'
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
  return orGiveUp(answer, TIMEOUT_MS + GRACE_MS)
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

/**
 * Runs each page's query functions in rounds, with every visitor's first run before anyone's second. An answer that
 * changes with time then changes within some visitor's runs, and so cannot pass for a difference between visitors.
 */
export async function replayQueries(
  subjects: readonly Subject[],
  session: Session,
): Promise<(Map<string, Replay> | undefined)[]> {
  const replays = await Promise.all(subjects.map((subject) => readSentQueries(subject, session)))
  const timeoutMs = Math.min(TIMEOUT_MS, session.options.timeoutMs)
  for (let round = 0; round < ROUNDS; round += 1) {
    const asked = subjects.map(async (subject, index) => {
      const own = replays[index]
      if (!own?.size) return
      const text = await ask(subject, 'runAll', { salt, timeoutMs })
      if (text === undefined) replays[index] = undefined
      else for (const [query, run] of JSON.parse(text) as [string, Run][]) own.get(query)?.runs.push(run)
    })
    await Promise.all(asked)
  }
  return replays
}
