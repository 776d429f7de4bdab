import { getCommentLocations } from '../../core/callers.ts'
import type { CommentsIn } from '../../core/comments.ts'
import type { Excerpt, Finding, Location } from '../../core/finding.ts'
import { formatKey, literal } from '../../core/keys/format.ts'
import { plural } from '../../core/phrases.ts'
import { getRuleMeta } from '../../core/registry.ts'
import type { GroupView, PlaceView } from '../../core/protocol/view.ts'
import type { Page } from '../baseline/routes.ts'
import { formatCost, formatImpact, getGroupFix, formatMembersHeading, type Group } from '../groups.ts'
import { groupAsMarkdown } from '../markdown.ts'
import { viewDiff, viewExcerpt, viewKeys } from './code-view.ts'

const MOST_MEMBERS = 50

export interface GroupSources {
  getPath(location: Pick<Location, 'file'>): string
  getExcerpt(location: Location): Excerpt | undefined
  /** Returns the id by which the page may ask to apply the diff of `fixed`, or to accept or ignore the group. */
  offer(
    page: Page,
    group: Group,
    fixed: Finding | undefined,
    commentsIn?: CommentsIn,
  ): Pick<GroupView, 'id' | 'canAccept'>
}

function formatIgnoreEntry({ queryKey, rule }: Finding): string {
  return `{ queryKey: ${literal(queryKey)}, exact: true, rules: ['${rule}'] }`
}

function formatCommentPlaces(group: Group): string | undefined {
  const [first, ...others] = getCommentLocations(group)
  return first && `${first.file}:${first.line}${others.length > 0 ? ` and ${plural(others.length, 'more line')}` : ''}`
}

/** The two keys, one above the other, stand in for what the message says of them, unless they are too long to show whole. */
function viewDifference({ difference, queryKey }: Finding): Pick<GroupView, 'message' | 'keys'> | undefined {
  if (!difference) return undefined
  const keys = [difference.prefetchedKey, queryKey]
  const [prefetched, read] = keys.map(formatKey) as [string, string]
  if (prefetched === read || keys.some((key) => formatKey(key).includes('…'))) return undefined
  return {
    message: 'The hook reads a different key from the one that was prefetched, so the browser had to fetch.',
    keys: viewKeys(prefetched, read),
  }
}

export function viewGroup(group: Group, page: Page, sources: GroupSources, commentsIn?: CommentsIn): GroupView {
  const [first] = group
  const { rule, cause, severity, message, location, callers = [], related } = first
  const members = group.slice(0, MOST_MEMBERS)
  const place = (at: Location): PlaceView => ({ ...at, path: sources.getPath(at) })
  const excerpt = location && sources.getExcerpt(location)
  const fixed = group.find(({ diff }) => diff)
  return {
    ...sources.offer(page, group, fixed, commentsIn),
    ignoreAt: formatCommentPlaces(group),
    rule,
    cause,
    severity,
    message,
    ...viewDifference(first),
    cost: formatCost(group),
    impact: formatImpact(group),
    regions: members.flatMap(({ regions = [] }) => regions).slice(0, MOST_MEMBERS),
    fix: fixed && fixed !== first ? fixed.fix : getGroupFix(group),
    fixIn: (fixed ?? first).fixIn,
    diff: fixed && viewDiff(fixed.diff!),
    count: group.length,
    membersHeading: formatMembersHeading(group),
    members: members.map((member) => ({
      key: formatKey(member.queryKey),
      place: member.location && place(member.location),
    })),
    callers: callers.map(place),
    related: related && { label: related.label, place: place(related.location) },
    excerpt,
    frame: excerpt && viewExcerpt(excerpt, location.line),
    ignoreEntry: getRuleMeta(first).checks?.client ? undefined : members.map(formatIgnoreEntry).join(',\n'),
    patch: fixed?.diff,
    risk: fixed?.risk,
    markdown: groupAsMarkdown(group, page.name, excerpt),
  }
}
