import { describeUnchecked, SHIELD_CHECK } from './badge.ts'
import { count, h, icon, type Child } from './dom.ts'
import { findingCard, type CardOptions } from './finding-card.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { prose } from './widgets.ts'

/** It stands out on a page with no findings, which would otherwise pass for checked in full. */
function renderVisitorsNote({ name, groups, prefetched }: PageView): HTMLElement {
  const path = /^[\w/.-]+$/.test(name) ? name : '<route>'
  const text = `\`answer-differs\` and most of \`private-data\` compare visitors, so they are not checked here. To see them, run \`npx prefetch-guard check ${path} --as member=state.json\` with a signed-in visitor's storage state.`
  return h('p', { class: groups.length === 0 && prefetched > 0 ? 'notice' : 'muted footnote' }, prose(text))
}

function allClear({ needed, prefetched, from, exemptCount }: PageView): HTMLElement {
  const how = from === undefined ? 'came with the page' : 'needed no fetch of their own'
  const detail =
    needed > 0
      ? `${prefetched} of ${needed} queries in the first render ${how}.`
      : exemptCount > 0
        ? 'Each fetch is exempt.'
        : 'The first render reads nothing that needs a prefetch.'
  return h(
    'div',
    { class: 'clear' },
    h('span', { class: 'ok' }, icon(SHIELD_CHECK)),
    h('b', {}, 'No findings'),
    h('span', { class: 'muted' }, detail),
  )
}

function withoutFindings(view: PageView): Child {
  if (!describeUnchecked(view)) return allClear(view)
  if (view.revisit) return h('p', { class: 'muted' }, 'Back and forward are not judged. Reload the page to check it.')
  return !view.settled && !view.incomplete && h('p', { class: 'muted' }, 'Waiting for the page to go quiet…')
}

function renderExempt({ exempt, exemptCount }: PageView): HTMLElement {
  const rows = exempt.map(({ key, place, reason }) =>
    h(
      'li',
      {},
      h('code', {}, key),
      place && h('span', { class: 'muted' }, ` ${place.file}:${place.line}`),
      h('br', {}),
      prose(reason),
    ),
  )
  return h('details', { class: 'notice exempt' }, h('summary', {}, `Exempt fetches: ${exemptCount}`), h('ul', {}, rows))
}

export function findingsView(view: PageView, options: CardOptions): Child[] {
  const { groups, groupsLeftOut, baselineNote, commentNotes } = view
  return [
    ...(groups.length > 0 ? groups.map((group) => findingCard(group, options)) : [withoutFindings(view)]),
    groupsLeftOut > 0 && h('p', { class: 'muted' }, `The JSON report lists ${count(groupsLeftOut, 'more place')}.`),
    view.exemptCount > 0 && renderExempt(view),
    ...commentNotes.map((note) => h('p', { class: 'notice muted' }, prose(note))),
    baselineNote !== undefined && h('p', { class: 'notice muted' }, prose(baselineNote)),
    view.serverRendered && renderVisitorsNote(view),
  ]
}
