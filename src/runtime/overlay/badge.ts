import { count, h, icon, type Child } from './dom.ts'
import type { PageView } from '../../core/protocol/view.ts'
import type { VisitedRoute } from './visited.ts'

const SHIELD = 'M8 1.6 2.6 3.6v4c0 3.1 2.1 5.6 5.4 6.8 3.3-1.2 5.4-3.7 5.4-6.8v-4Z'
export const SHIELD_CHECK = `${SHIELD}M5.7 7.9l1.7 1.7 3-3.2`
const SHIELD_ALERT = `${SHIELD}M8 5v3.2M8 10.7v.1`

/** Why a lack of findings means nothing, if that is so. */
export function describeUnchecked({
  incomplete,
  revisit,
  serverRendered,
  from,
  settled,
  notices,
}: PageView): string | undefined {
  if (incomplete || revisit || (from !== undefined && notices.length > 0)) return 'Not checked'
  if (!serverRendered && from === undefined) return 'Not server-rendered'
  return settled ? undefined : 'Checking…'
}

function describeClear({ needed, prefetched, exemptCount, ignored, accepted }: PageView): string {
  const parts = [
    needed > 0 && `${prefetched} of ${needed} prefetched`,
    ignored.queries > 0 && `${ignored.queries} ignored`,
    exemptCount > ignored.fetches && `${exemptCount - ignored.fetches} exempt`,
    accepted > 0 && `${accepted} accepted`,
  ]
  return parts.filter(Boolean).join(', ') || 'Nothing to prefetch'
}

export function renderCounts(view: PageView): Child[] {
  const { errors, warnings } = view
  const quiet = describeUnchecked(view) ?? describeClear(view)
  return [
    errors > 0 && h('b', { class: 'error' }, count(errors, 'error'), ' '),
    warnings > 0 && h('b', { class: 'warn' }, count(warnings, 'warning'), ' '),
    errors + warnings === 0 && h('span', { class: 'muted' }, quiet, ' '),
  ]
}

export function renderShield(view: PageView): HTMLElement {
  const tone = view.errors > 0 ? 'error' : view.warnings > 0 ? 'warn' : describeUnchecked(view) ? 'muted' : 'ok'
  const shapes = { error: SHIELD_ALERT, warn: SHIELD_ALERT, muted: SHIELD, ok: SHIELD_CHECK }
  return h('span', { class: `mark ${tone}` }, icon(shapes[tone]))
}

export function badgeContent({ view, outOfDate }: VisitedRoute): Child[] {
  return [
    renderShield(view),
    h('span', { class: 'hidden' }, 'Prefetch guard: '),
    ...renderCounts(view),
    outOfDate && h('span', { class: 'muted' }, '· out of date'),
  ]
}
