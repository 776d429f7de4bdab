import type { ActionRequest } from '../../core/protocol/actions.ts'
import { codeFrame, diffView, keysView } from './code.ts'
import { h, type Child } from './dom.ts'
import { ignoreControls } from './ignore-form.ts'
import { addOutline } from './outline.ts'
import type { GroupView, PlaceView } from '../../core/protocol/view.ts'
import { button, copyButton, prose } from './widgets.ts'

export interface CardOptions {
  editorUrl: string
  request(request: ActionRequest): void
}

const ON_APPLY = 'Write this diff, load the page again, and undo it if it fails'

function editorLink({ file, path, line, column }: PlaceView, editorUrl: string): HTMLElement {
  const href = `${editorUrl}?file=${encodeURIComponent(`${path}:${line}:${column}`)}`
  function open(event: MouseEvent): void {
    event.preventDefault()
    // The dev server's terminal says why, if no editor opens.
    fetch(href).catch(() => {})
  }
  return h('a', { href, title: 'Open in the editor', onclick: open }, `${file}:${line}:${column}`)
}

function fixBox({ id, fix, diff, risk }: GroupView, { request }: CardOptions): HTMLElement {
  const apply = (): void => request({ action: 'apply', id })
  return h(
    'div',
    { class: 'fix' },
    h(
      'div',
      { class: 'advice' },
      h('p', {}, h('b', { class: 'ok' }, 'Fix '), prose(fix)),
      diff &&
        risk === undefined &&
        button('Apply', apply, { class: 'action primary', title: `A safe edit. ${ON_APPLY}` }),
    ),
    risk !== undefined &&
      h(
        'div',
        { class: 'advice risk' },
        h('p', {}, h('b', { class: 'warn' }, 'Unsafe edit '), prose(risk)),
        button('Apply anyway', apply, { class: 'action', title: ON_APPLY }),
      ),
    diff?.map(diffView),
  )
}

export function findingCard(group: GroupView, options: CardOptions): HTMLElement {
  const { id, members, related, keys, frame, cost } = group
  const link = (place: PlaceView | undefined): Child => place && editorLink(place, options.editorUrl)
  const renderLink = (label: string, place: PlaceView): HTMLElement =>
    h('li', {}, h('span', { class: 'muted' }, label, ' '), link(place))
  const trails = [
    ...group.callers.map((caller) => renderLink(caller.name ? `Called from ${caller.name}` : 'Called from', caller)),
    ...(related ? [renderLink(related.label, related.place)] : []),
  ]
  const rest = group.count - members.length
  const accept = (): void => options.request({ action: 'accept', id })
  const ignore = group.ignoreAt === undefined ? undefined : ignoreControls(group, options.request)

  const card = h(
    'article',
    { 'data-severity': group.severity, 'data-id': id },
    h(
      'div',
      { class: 'title' },
      h('span', { class: `pill ${group.severity}` }, group.severity === 'error' ? 'Error' : 'Warning'),
      h('h3', {}, group.rule),
      group.cause !== undefined && h('span', { class: 'pill muted' }, group.cause),
      group.impact !== undefined && h('span', { class: 'pill muted' }, group.impact),
      group.fixIn !== undefined && h('span', { class: 'muted' }, `to fix in ${group.fixIn}`),
      cost !== undefined && h('span', { class: 'cost muted' }, cost),
    ),
    h('p', {}, prose(group.message)),
    keys && keysView(keys),
    members[0]!.place &&
      h('div', { class: 'source' }, h('div', { class: 'file' }, link(members[0]!.place)), frame && codeFrame(frame)),
    trails.length > 0 && h('ul', {}, trails),
    group.count > 1 &&
      h(
        'div',
        {},
        h('b', {}, group.membersHeading),
        h(
          'ul',
          { class: 'members' },
          members.map(({ key, place }) => h('li', {}, h('code', {}, key), ' ', link(place))),
          rest > 0 && h('li', { class: 'muted' }, `and ${rest.toLocaleString('en-US')} more`),
        ),
      ),
    fixBox(group, options),
    h(
      'div',
      { class: 'actions' },
      ignore?.opener,
      group.canAccept && button('Accept', accept, { title: 'Add this finding to the baseline' }),
      copyButton('Copy fix', [group.fix, group.patch].filter(Boolean).join('\n\n')),
      group.ignoreEntry !== undefined && copyButton('Copy ignore entry', group.ignoreEntry),
      copyButton('Copy as Markdown', group.markdown),
    ),
    ignore?.form,
  )
  if (group.regions.length > 0) addOutline(card, group.regions)
  return card
}
