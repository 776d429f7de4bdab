import { randomInt } from 'node:crypto'
import type { Page } from 'playwright-core'
import { VIEW_SYMBOL } from '../../page/protocol.ts'
import { WITNESS_SYMBOL } from '../../probe/witness.ts'
import { secretOf } from '../../visitors/digest.ts'
import type { Holding, Opinion, Questions, Run } from '../../visitors/opinion.ts'
import { isKeptFromScripts, secretsIn } from '../../visitors/secrets.ts'
import { orGiveUp } from '../browser/load-page.ts'
import type { Session } from '../session.ts'

const salt = randomInt(2 ** 31)
const ROUNDS = 2
const PATIENCE_MS = 8000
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
      const [view, witness] = asked.symbols.map((name) => Reflect.get(globalThis, Symbol.for(name)))
      return view?.load === asked.load ? witness[asked.question](asked.parameters) : undefined
    },
    { symbols: [VIEW_SYMBOL, WITNESS_SYMBOL], load, question: question as string, parameters: parameters as object },
  )
  return orGiveUp(answer, PATIENCE_MS + GRACE_MS)
}

async function holdingsOf(subject: Subject, { scrubber }: Session): Promise<Map<string, Opinion> | undefined> {
  const cookies = await subject.page.context().cookies()
  scrubber.add(cookies)
  const secrets = cookies
    .filter(isKeptFromScripts)
    .flatMap((cookie) => secretsIn(cookie).map((value) => secretOf(cookie.name, value, salt)))
  const text = await ask(subject, 'holdings', { salt, secrets })
  const holdings = text === undefined ? undefined : (JSON.parse(text) as Holding[])
  return holdings && new Map(holdings.map((holding) => [holding.query, { ...holding, runs: [] }]))
}

/**
 * Runs each page's query functions in rounds, with every visitor's first run before anyone's second. An answer that
 * changes with time then changes within some visitor's runs, and so cannot pass for a difference between visitors.
 */
export async function secondOpinions(
  subjects: readonly Subject[],
  session: Session,
): Promise<(Map<string, Opinion> | undefined)[]> {
  const opinions = await Promise.all(subjects.map((subject) => holdingsOf(subject, session)))
  const patienceMs = Math.min(PATIENCE_MS, session.options.timeoutMs)
  for (let round = 0; round < ROUNDS; round += 1) {
    const asked = subjects.map(async (subject, index) => {
      const own = opinions[index]
      if (!own?.size) return
      const text = await ask(subject, 'runAll', { salt, patienceMs })
      if (text === undefined) opinions[index] = undefined
      else for (const [query, run] of JSON.parse(text) as [string, Run][]) own.get(query)?.runs.push(run)
    })
    await Promise.all(asked)
  }
  return opinions
}
