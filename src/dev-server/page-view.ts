import type { Finding, Location, Excerpt } from '../audit/finding.ts'
import { countSeverities, fixOf, groupFindings, membersHeading, type Group } from '../report/groups.ts'
import { coldFetch, reachedBrowser } from '../audit/history.ts'
import type { Judgement } from '../audit/judge.ts'
import { formatKey, literal } from '../audit/keys/format.ts'
import type { GroupView, PageView, PlaceView } from '../overlay/view.ts'
import { buildTimeline } from './timeline.ts'
import { groupAsMarkdown } from '../report/markdown.ts'

const MOST_GROUPS = 100
const MOST_MEMBERS = 50

export interface Sources {
  pathOf(location: Location): string
  excerptOf(location: Location): Excerpt | undefined
}

function ignoreEntry({ queryKey, rule }: Finding): string {
  return `{ queryKey: ${literal(queryKey)}, exact: true, rules: ['${rule}'] }`
}

function viewGroup(group: Group, page: string, sources: Sources): GroupView {
  const [{ rule, cause, severity, message, location, callers = [], related, difference }] = group
  const members = group.slice(0, MOST_MEMBERS)
  const place = (at: Location): PlaceView => ({ ...at, path: sources.pathOf(at) })
  const excerpt = location && sources.excerptOf(location)
  return {
    rule,
    cause,
    severity,
    message,
    fix: fixOf(group),
    count: group.length,
    membersHeading: membersHeading(group),
    members: members.map((member) => ({
      key: formatKey(member.queryKey),
      place: member.location && place(member.location),
    })),
    callers: callers.map(place),
    related: related && { label: related.label, place: place(related.location) },
    difference: difference && { prefetchedKey: formatKey(difference.prefetchedKey), changes: difference.changes },
    excerpt,
    ignoreEntry: rule === 'shared-query-client' ? undefined : members.map(ignoreEntry).join(',\n'),
    markdown: groupAsMarkdown(group, page, excerpt),
  }
}

type Heading = Pick<
  PageView,
  | 'load'
  | 'name'
  | 'sequence'
  | 'from'
  | 'revisit'
  | 'sawServer'
  | 'settled'
  | 'incomplete'
  | 'serverRendered'
  | 'notices'
>

/** Everything that the overlay shows, worded here so that the page's code stays small. */
export function viewPage(heading: Heading, judgement: Judgement, requestStart: number, sources: Sources): PageView {
  const { findings, load, ignored } = judgement
  const groups = groupFindings(findings)
  const needed = [...load.queries.values()].filter((query) => {
    const fetch = coldFetch(query)
    if (ignored.has(query) || query.browser.reads.length === 0) return false
    return reachedBrowser(query) || load.reportedFetches.has(query.id) || (fetch && load.isNeeded(query, fetch))
  })
  return {
    ...heading,
    ...countSeverities(findings),
    needed: needed.length,
    prefetched: needed.filter((query) => !coldFetch(query)).length,
    groups: groups.slice(0, MOST_GROUPS).map((group) => viewGroup(group, heading.name, sources)),
    groupsLeftOut: Math.max(0, groups.length - MOST_GROUPS),
    timeline: buildTimeline(judgement, requestStart),
  }
}
