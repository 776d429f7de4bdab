import type { Excerpt } from '../audit/finding.ts'
import type { GroupView, PlaceView } from './view.ts'
import { h, type Child } from './dom.ts'

const COPIED_MS = 1500

/** Messages mark code with backticks. */
function prose(text: string): Child[] {
  return text.split('`').map((part, index) => (index % 2 ? h('code', {}, part) : part))
}

function editorLink({ file, path, line, column }: PlaceView, editorUrl: string): HTMLElement {
  const href = `${editorUrl}?file=${encodeURIComponent(`${path}:${line}:${column}`)}`
  function open(event: MouseEvent): void {
    event.preventDefault()
    // The dev server's terminal says why, if no editor opens.
    fetch(href).catch(() => {})
  }
  return h('a', { href, title: 'Open in the editor', onclick: open }, `${file}:${line}:${column}`)
}

function copyButton(label: string, text: string): HTMLElement {
  const button = h('button', { type: 'button', class: 'action', 'aria-live': 'polite', onclick: copy }, label)
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text)
      button.textContent = 'Copied'
    } catch {
      button.textContent = 'The browser refused to copy'
    }
    setTimeout(() => (button.textContent = label), COPIED_MS)
  }
  return button
}

function codeFrame({ firstLine, lines }: Excerpt, marked: number | undefined): HTMLElement {
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)))
  const rows = lines.map((line, index) =>
    h(
      'div',
      { class: firstLine + index === marked ? 'marked' : undefined },
      h('span', { class: 'muted' }, String(firstLine + index)),
      h('span', {}, line.slice(indent)),
    ),
  )
  return h('div', { class: 'frame' }, rows)
}

function differenceTable(
  { prefetchedKey, changes }: NonNullable<GroupView['difference']>,
  readKey: string,
): HTMLElement {
  const value = (text: string | undefined): HTMLElement =>
    h('td', {}, text === undefined ? h('i', { class: 'muted' }, 'absent') : h('mark', {}, text))
  return h(
    'table',
    {},
    h(
      'tr',
      {},
      ['Path', 'Prefetched', 'Read'].map((title) => h('th', { scope: 'col' }, title)),
    ),
    h('tr', {}, h('th', { scope: 'row' }, 'key'), h('td', {}, prefetchedKey), h('td', {}, readKey)),
    changes.map(({ path, prefetched, read }) =>
      h('tr', {}, h('th', { scope: 'row' }, path), value(prefetched), value(read)),
    ),
  )
}

export function findingCard(group: GroupView, editorUrl: string): HTMLElement {
  const { members, related, difference, excerpt } = group
  const first = members[0]!
  const link = (place: PlaceView | undefined): Child => place && editorLink(place, editorUrl)
  const trail = (label: string, place: PlaceView): HTMLElement =>
    h('li', {}, h('span', { class: 'muted' }, label, ' '), link(place))
  const trails = [
    ...group.callers.map((caller) => trail(caller.name ? `Called from ${caller.name}` : 'Called from', caller)),
    ...(related ? [trail(related.label, related.place)] : []),
  ]
  const rest = group.count - members.length

  return h(
    'article',
    { 'data-severity': group.severity },
    h(
      'div',
      { class: 'title' },
      h('span', { class: `pill ${group.severity}` }, group.severity === 'error' ? 'Error' : 'Warning'),
      h('h3', {}, group.rule),
      group.cause !== undefined && h('span', { class: 'pill muted' }, group.cause),
      link(first.place),
    ),
    h('p', {}, prose(group.message)),
    difference && differenceTable(difference, first.key),
    excerpt && codeFrame(excerpt, first.place?.line),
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
    h('p', { class: 'fix' }, h('b', { class: 'ok' }, 'Fix '), prose(group.fix)),
    h(
      'div',
      { class: 'actions' },
      copyButton('Copy fix', group.fix),
      group.ignoreEntry !== undefined && copyButton('Copy ignore entry', group.ignoreEntry),
      copyButton('Copy as Markdown', group.markdown),
    ),
  )
}
