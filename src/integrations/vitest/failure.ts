import type { QueryKey } from '../../core/events.ts'
import type { Location } from '../../core/finding.ts'
import { getRuleMeta } from '../../core/registry.ts'
import { formatDiffLines } from '../../reporters/diff-lines.ts'
import { getGroupFix, formatPlace, formatTitle, type Group } from '../../reporters/groups.ts'
import { formatKey } from '../../core/keys/format.ts'
import { formatLocation } from '../../core/places/locations.ts'
import { prefixSource } from '../../core/keys/prefix.ts'
import { inertKeepingTabs } from '../../core/text.ts'
import { FAILURE_NAME, type TestOutcome } from './contract.ts'
import { TWO_CLIENTS_ADVICE } from './coverage.ts'
import type { RenderResult } from './wait-for-render.ts'

const KEYS_LISTED = 10

/** The lines of a stack that Vitest will show as these locations. */
export type Trace = (locations: Location[]) => string[]

/** An error whose stack is the app's line, which is what gets it a code frame. */
function failure(name: string, lines: string[], frames: string[]): Error {
  const error = new Error(lines.map(inertKeepingTabs).join('\n'))
  return Object.assign(error, { name, stack: [`${name}: ${error.message}`, ...frames].join('\n') })
}

/** `further` are other groups, for a caller that can throw only one error. */
export function findingFailure(group: Group, trace: Trace, further: Group[] = []): Error {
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
    ...further.map(([other]) => `Also ${formatTitle(other)} of ${formatKey(other.queryKey)} at ${formatPlace(other)}`),
  ].filter((line) => typeof line === 'string')
  return failure(FAILURE_NAME, lines, location ? trace([location, ...callers]) : [])
}

export function unmetExpectation(key: QueryKey, frames: string[]): Error {
  const message = `expectFetch(${formatKey(key)}): the test ended, and the client had fetched no query with that key prefix.`
  return failure('AssertionError', [message], frames)
}

/** Why `expectPrefetched` cannot vouch for a render that has no finding. */
export function describeUncheckedRender(result: RenderResult, { notJudged, notices }: TestOutcome): string | undefined {
  if (notJudged) return `expectPrefetched: the loaders and the hooks use different clients. ${TWO_CLIENTS_ADVICE}`
  if (result === 'no-read')
    return 'expectPrefetched: no hook read a query within a second of the callback, so nothing was checked. If the page takes longer, wait for it inside the callback.'
  if (result === 'suspended')
    return 'expectPrefetched: some content was still suspended as the test neared its timeout, so its hooks were not checked.'
  return notices[0]
}
