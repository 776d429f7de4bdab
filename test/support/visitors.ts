// Builds what visitors' pages say of their queries, from plain answers.
import { Comparer } from '../../src/core/visitors/compare.ts'
import { fingerprint } from '../../src/runtime/browser/replay/print.ts'

export const SALT = 12_345
export const THROWS = Symbol('throws')
export const HANGS = Symbol('hangs')
export const TURNED_AWAY = Symbol('turned away')

const runOf = (answer) =>
  answer === THROWS ? 'failed' : answer === HANGS ? 'unknown' : { print: fingerprint(answer, SALT) }

/** `own` is the answer of both runs, and `runs` gives each its own. With neither, the page has no function to run. */
export function createReplays(...queries) {
  return new Map(
    queries.map(({ key = ['posts'], own, runs = own === undefined ? [] : [own, own], sent, ...rest }) => [
      JSON.stringify(key),
      {
        query: JSON.stringify(key),
        key,
        wasSent: sent !== undefined,
        sent: sent === undefined ? undefined : fingerprint(sent, SALT),
        replaced: sent === undefined,
        runs: runs.map(runOf),
        ...rest,
      },
    ]),
  )
}

/** Each visitor has one query, none (`null`), or a list with one for each load. */
export function listVisitorLoads(visitors, caching = 'unstated') {
  return Object.entries(visitors).map(([visitor, seen]) => ({
    visitor,
    isGuest: visitor === 'guest',
    caching,
    loads: seen === TURNED_AWAY ? [] : [seen].flat().map((query) => (query ? createReplays(query) : new Map())),
  }))
}

export function compare(visitors, caching?, comparer = new Comparer()) {
  return comparer.compare(listVisitorLoads(visitors, caching))
}
