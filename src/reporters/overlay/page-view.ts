import { formatKey } from '../../core/keys/format.ts'
import type { Audit, Finding } from '../../core/finding.ts'
import { findColdFetch, isLoadFetch, reachedBrowser } from '../../core/facts/history.ts'
import type { Judgement } from '../../core/judge.ts'
import { summarizeComments } from '../../core/judgement.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { countSeverities, groupFindings } from '../groups.ts'
import { formatCommentNotes } from '../silenced.ts'
import { viewGroup, type GroupSources } from './group-view.ts'
import { buildTimeline } from './timeline.ts'

const MOST_GROUPS = 100

export interface Sources extends GroupSources {
  /** What the baseline did to these findings, or why it could not. */
  baselineNote(findings: Finding[]): string | undefined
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
  | 'stalled'
  | 'incomplete'
  | 'serverRendered'
  | 'notices'
>

/** Everything that the overlay shows, worded here so that the page's code stays small. */
export function viewPage(
  heading: Heading,
  audit: Audit,
  judgement: Judgement,
  requestStart: number,
  sources: Sources,
): PageView {
  const { findings, exempt = [], baselined = 0 } = audit
  const { load, ignored } = judgement
  const groups = groupFindings(findings)
  const needed = [...load.queries.values()].filter((query) => {
    const fetch = findColdFetch(query)
    if (query.browser.reads.length === 0) return false
    return reachedBrowser(query) || load.reportedFetches.has(query.id) || (fetch && load.isNeeded(query, fetch))
  })
  return {
    ...heading,
    ...countSeverities(findings),
    needed: needed.length,
    prefetched: needed.filter((query) => !findColdFetch(query)).length,
    groups: groups
      .slice(0, MOST_GROUPS)
      .map((group) => viewGroup(group, { name: heading.name, from: heading.from }, sources, judgement.commentsIn)),
    groupsLeftOut: Math.max(0, groups.length - MOST_GROUPS),
    exempt: exempt.slice(0, MOST_GROUPS).map(({ queryKey, location, reason }) => ({
      key: formatKey(queryKey),
      place: location && { ...location, path: sources.getPath(location) },
      reason,
    })),
    exemptCount: exempt.length,
    ignored: {
      queries: ignored.size,
      fetches: [...ignored].filter(({ browser }) => browser.fetches.some(isLoadFetch)).length,
    },
    accepted: baselined,
    baselineNote: sources.baselineNote(findings),
    commentNotes: formatCommentNotes([summarizeComments(judgement)]),
    timeline: buildTimeline({ ...judgement, findings }, requestStart),
  }
}
