import type { Audit, Finding, PersonalQuery } from '../../core/finding.ts'
import { formatKey } from '../../core/keys/format.ts'
import { plural } from '../../core/phrases.ts'
import { maskKey } from '../../core/keys/mask-ids.ts'
import { groupBy } from '../../core/group-by.ts'
import { formatPlace } from '../../reporters/groups.ts'
import { inert } from '../../core/text.ts'
import { getAudience } from '../../core/visitors/audience.ts'
import type { Comparer } from '../../core/visitors/compare.ts'
import type { Result, Visitor } from '../targets.ts'
import { getRuleMeta } from '../../core/registry.ts'

const MOST_LISTED = 20
const WHY: Record<PersonalQuery['because'], string> = {
  differs: 'differs between visitors',
  'signed-in': 'only signed-in visitors get it',
  marked: 'marked in its meta',
}

export function listNames(names: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(names)
}

export function listVisitorNames(visitors: readonly Visitor[]): string {
  return listNames(visitors.toSorted((a, b) => Number(b.isGuest) - Number(a.isGuest)).map(({ name }) => name))
}

/** A later page may have told more of a query than was known when this one was judged. */
export function withFinalAudiences(audit: Audit, comparer: Comparer): Audit {
  const update = (finding: Finding): Finding =>
    finding.audience === 'personal' && getRuleMeta(finding).provesPersonal
      ? finding
      : { ...finding, audience: getAudience(comparer.getReach(finding.queryKey)) ?? finding.audience }
  return { ...audit, findings: audit.findings.map(update) }
}

export function personalQueries(results: readonly Result[], comparer: Comparer): PersonalQuery[] {
  const found = results.flatMap(({ queries }) =>
    queries.flatMap(({ key, location, audience, isMarked }): PersonalQuery[] => {
      const because = isMarked ? 'marked' : comparer.getReach(key)
      return audience === 'personal' && because && because !== 'everyone' ? [{ queryKey: key, location, because }] : []
    }),
  )
  return oncePerQuery(found)
}

/** Once each, whatever ids its key holds. */
export function oncePerQuery(found: readonly PersonalQuery[]): PersonalQuery[] {
  return [...groupBy(found, ({ queryKey }) => JSON.stringify(maskKey(queryKey))).values()]
    .map((all) => all.find(({ location }) => location) ?? all[0])
    .sort((a, b) => formatPlace(a).localeCompare(formatPlace(b), 'en', { numeric: true }))
}

export function personalLines(queries: readonly PersonalQuery[]): string[] {
  if (queries.length === 0) return []
  const listed = queries
    .slice(0, MOST_LISTED)
    .map((query) => inert(`  ${formatKey(query.queryKey)} at ${formatPlace(query)}: ${WHY[query.because]}`))
  const rest = queries.length > MOST_LISTED ? [`  and ${queries.length - MOST_LISTED} more in the JSON report`] : []
  return [`${plural(queries.length, 'query is', 'queries are')} personal:`, ...listed, ...rest]
}

/** Where the comparison saw less than it seems to have. */
export function listComparisonNotes(visitors: readonly Visitor[], comparer: Comparer): string[] {
  const lapsed = visitors.filter(({ name, isGuest }) => !isGuest && comparer.isLikeGuest(name))
  const { unanswered, notReplayed } = comparer
  const keys = notReplayed.slice(0, MOST_LISTED).map(formatKey).join(', ')
  return [
    ...lapsed.map(({ name }) =>
      inert(
        `On every page, ${name} got just what the guest got. The session may have lapsed: sign in again, and save its state.`,
      ),
    ),
    ...(notReplayed.length > 0
      ? [
          inert(
            `${plural(notReplayed.length, 'query was', 'queries were')} not compared with the browser's own answer, since a replay repeats no request that may write, such as a POST: ${keys}.`,
          ),
        ]
      : []),
    ...(unanswered > 0
      ? [
          `Whether ${plural(unanswered, 'query is', 'queries are')} personal is not known: in the browser, the query function failed, hung or gave too much to read.`,
        ]
      : []),
  ]
}
