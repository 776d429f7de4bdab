import type { PageView } from './view.ts'
import { count, h, icon, type Child } from './dom.ts'

const SHIELD = 'M8 1.6 2.6 3.6v4c0 3.1 2.1 5.6 5.4 6.8 3.3-1.2 5.4-3.7 5.4-6.8v-4Z'
export const SHIELD_CHECK = `${SHIELD}M5.7 7.9l1.7 1.7 3-3.2`
const SHIELD_ALERT = `${SHIELD}M8 5v3.2M8 10.7v.1`

function quietText({ incomplete, serverRendered, settled, needed, prefetched }: PageView): string {
  if (incomplete) return 'Not checked'
  if (!serverRendered) return 'Not server-rendered'
  if (!settled) return 'Checking…'
  return needed > 0 ? `${prefetched} of ${needed} prefetched` : 'Nothing to prefetch'
}

export function badgeContent(view: PageView, outOfDate: boolean): Child[] {
  const { errors, warnings } = view
  const isClean = errors + warnings === 0
  const tone =
    errors > 0
      ? 'error'
      : warnings > 0
        ? 'warn'
        : view.settled && view.serverRendered && !view.incomplete
          ? 'ok'
          : 'muted'
  return [
    h('span', { class: `mark ${tone}` }, icon(tone === 'ok' ? SHIELD_CHECK : isClean ? SHIELD : SHIELD_ALERT)),
    h('span', { class: 'hidden' }, 'Prefetch guard: '),
    errors > 0 && h('b', { class: 'error' }, count(errors, 'error'), ' '),
    warnings > 0 && h('b', { class: 'warn' }, count(warnings, 'warning'), ' '),
    isClean && h('span', { class: 'muted' }, quietText(view), ' '),
    outOfDate && h('span', { class: 'muted' }, '· out of date'),
  ]
}
