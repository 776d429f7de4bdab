// Compares two loads of one route, by one visitor. An edit moves lines, and a key may hold the time, so neither names anything here.
import type { QueryKey } from '../events.ts'
import type { Finding } from '../finding.ts'
import { formatKey } from '../keys/format.ts'
import { hideQuotedAnswer } from '../keys/quoted-answers.ts'
import { redactText } from '../keys/redact.ts'
import { maskIds, maskKey } from '../keys/mask-ids.ts'
import { groupBy } from '../group-by.ts'
import type { QueryTrace } from './traces.ts'
import { getRuleMeta } from '../registry.ts'

export interface Observation {
  findings: Finding[]
  queries: QueryTrace[]
  /** The first line of each error that the page did not catch. */
  crashes: string[]
  serverRendered: boolean
}

export interface Regression {
  /** Completes "The route …". */
  text: string
  /** Two loads of the same source can differ like this, by the clock or by the data behind them. */
  mayBeChance?: boolean
  /** The query that it is about, which tells the edit to suspect. */
  queryKey?: QueryKey
}

/** Once its source is prefetched, the next fetch of a waterfall is the first. That is the same fault, uncovered. */
const mayBeUncovered = ({ rule }: Finding): boolean => getRuleMeta({ rule }).fix === 'add-prefetch'

export function describe({ rule, queryKey }: Finding): string {
  return queryKey.length > 0 ? `${rule} ${formatKey(queryKey)}` : rule
}

const TIME = /\d{4}-\d\d-\d\dT[\d:.]+/g

/** The items of `these` that have no counterpart in `those`. Equal keys pair first, and then keys of one pattern. */
function unpaired<Item>(these: Item[], those: Item[], getKeyName: (item: Item) => [string, QueryKey]): Item[] {
  // A key that holds the time is new as often as the clock turns, so any number of them pair with one.
  const getTimedId = (item: Item): string | undefined => {
    const id = JSON.stringify(getKeyName(item))
    return id.search(TIME) < 0 ? undefined : id.replace(TIME, '')
  }
  const timed = new Set(those.flatMap((item) => getTimedId(item) ?? []))
  const [left, right] = [new Set(these.filter((item) => !timed.has(getTimedId(item)!))), new Set(those)]
  for (const view of [(key: QueryKey): QueryKey => key, maskKey]) {
    const getId = (item: Item): string => JSON.stringify([getKeyName(item)[0], view(getKeyName(item)[1])])
    const waiting = groupBy(right, getId)
    for (const item of left) {
      const other = waiting.get(getId(item))?.shift()
      if (!other) continue
      left.delete(item)
      right.delete(other)
    }
  }
  return [...left]
}

const findingsBeyond = (these: Finding[], those: Finding[]): Finding[] =>
  unpaired(these, those, ({ rule, cause, queryKey }) => [`${rule} ${cause}`, queryKey])

function keysBeyond(these: Observation, those: Observation, holds: (query: QueryTrace) => boolean): QueryKey[] {
  const listKeys = ({ queries }: Observation): QueryKey[] => queries.filter(holds).map(({ key }) => key)
  return unpaired(listKeys(these), listKeys(those), (key) => ['', key])
}

function fetchesInBrowser({ queries }: Observation, { queryKey }: Finding): boolean {
  const text = JSON.stringify(queryKey)
  return queries.some(({ key, fetchesInBrowser }) => fetchesInBrowser > 0 && JSON.stringify(key) === text)
}

function newCrash(before: Observation, after: Observation): Regression | undefined {
  const known = new Set(before.crashes.map(maskIds))
  const crash = after.crashes.find((text) => !known.has(maskIds(text)))
  return crash === undefined
    ? undefined
    : { text: `then threw: ${redactText(hideQuotedAnswer(crash)).replace(/\.?$/, '.')}` }
}

function stillFetched(after: Observation, meant: readonly Finding[]): Regression | undefined {
  const waited = { ...after, queries: after.queries.filter(({ hadData }) => !hadData) }
  const still = meant.find((finding) => getRuleMeta(finding).reportsFetch && fetchesInBrowser(waited, finding))
  return still && { text: `then still fetched ${formatKey(still.queryKey)} in the browser.`, queryKey: still.queryKey }
}

/** Says how the route is worse off, if it is. `meant` are those of its findings that the edits are to fix. */
export function findRegression(
  before: Observation,
  after: Observation,
  meant: readonly Finding[],
): Regression | undefined {
  const crash = newCrash(before, after)
  if (crash) return crash
  if (before.serverRendered && !after.serverRendered) return { text: 'was then no longer rendered by the server.' }

  // A router catches a loader's error and shows another page, which has none of the findings, and none of the data.
  const [vanished] = keysBeyond(before, after, ({ isNeeded }) => isNeeded)
  if (vanished) return { text: `then did not load ${formatKey(vanished)} at all.`, mayBeChance: true }

  const arisen = findingsBeyond(after.findings, before.findings).find(
    (finding) => !(mayBeUncovered(finding) && fetchesInBrowser(before, finding)),
  )
  if (arisen)
    return { text: `then had ${describe(arisen)}.`, mayBeChance: arisen.severity === 'warn', queryKey: arisen.queryKey }

  const [added] = keysBeyond(after, before, (query) => query.fetchedOnServer || query.fetchesInBrowser > 0)
  if (added) return { text: `then fetched ${formatKey(added)}, which it had not before.`, mayBeChance: true }

  const gone = new Set(findingsBeyond(before.findings, after.findings))
  const left = meant.find((finding) => !gone.has(finding))
  if (left) return { text: `then still had ${describe(left)}.`, queryKey: left.queryKey }
  return stillFetched(after, meant)
}

/** The same, for a navigation and then a load of its route, which have little else in common. */
export function findRegressionOnLoad(
  before: Observation,
  after: Observation,
  meant: readonly Finding[],
): Regression | undefined {
  return newCrash(before, after) ?? stillFetched(after, meant)
}
