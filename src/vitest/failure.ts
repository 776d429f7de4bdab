import type { QueryKey } from '../audit/events.ts'
import type { Location } from '../audit/finding.ts'
import { getRuleMeta } from '../audit/registry.ts'
import { formatDiffLines } from '../report/diff-lines.ts'
import { getGroupFix, formatPlace, formatTitle, type Group } from '../report/groups.ts'
import { formatKey } from '../audit/keys/format.ts'
import { formatLocation } from '../audit/places/locations.ts'
import { prefixSource } from '../report/key-prefix.ts'
import { inertKeepingTabs } from '../report/text.ts'
import { FAILURE_NAME } from './contract.ts'

const KEYS_LISTED = 10

const SCOPE_HINT =
  "Many unit tests that never prefetch? `prefetchGuard({ test: { scope: 'hydrated' } })` judges only the tests that prefetch or hydrate, and `test.baseline` accepts today's findings."

/** The lines of a stack that Vitest will show as these locations. */
export type Trace = (locations: Location[]) => string[]

/** An error whose stack is the app's line, which is what gets it a code frame. */
function failure(name: string, lines: string[], frames: string[]): Error {
  const error = new Error(lines.map(inertKeepingTabs).join('\n'))
  return Object.assign(error, { name, stack: [`${name}: ${error.message}`, ...frames].join('\n') })
}

export function findingFailure(group: Group, trace: Trace, withHint: boolean): Error {
  const [finding] = group
  const { location, callers = [], related } = finding
  const others = group.slice(1, KEYS_LISTED).map(({ queryKey }) => formatKey(queryKey))
  const lines = [
    `${formatTitle(finding)}: ${finding.message}`,
    !location && `The call is ${formatPlace(finding)}.`,
    related && `${related.label} ${formatLocation(related.location)}`,
    others.length > 0 &&
      `The same goes for ${others.join(', ')}${group.length > KEYS_LISTED ? ` and ${group.length - KEYS_LISTED} more` : ''}.`,
    `Fix: ${getGroupFix(group)}`,
    ...formatDiffLines(finding),
    getRuleMeta(finding).reportsFetch &&
      `If this test means to fetch, call \`allowFetch(${prefixSource(finding.queryKey)})\` from 'vite-plugin-prefetch-guard/test'.`,
    withHint && SCOPE_HINT,
  ].filter((line) => typeof line === 'string')
  return failure(FAILURE_NAME, lines, location ? trace([location, ...callers]) : [])
}

export function unmetExpectation(key: QueryKey, frames: string[]): Error {
  const message = `expectFetch(${formatKey(key)}): the test ended, and the client had fetched no query with that key prefix.`
  return failure('AssertionError', [message], frames)
}
