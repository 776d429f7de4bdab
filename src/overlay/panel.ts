import type { PageView } from './view.ts'
import { SHIELD_CHECK } from './badge.ts'
import { adoptStyles, count, h, icon, type Child } from './dom.ts'
import { findingCard } from './finding-card.ts'
import { remember, type Memory } from './memory.ts'
import { PANEL_STYLES } from './panel-styles.ts'
import { timelineView } from './timeline-view.ts'

export interface Panel {
  element: HTMLElement
  update(view: PageView, outOfDate: boolean): void
  focus(): void
}

export interface PanelOptions {
  root: ShadowRoot
  memory: Memory
  editorUrl: string
  close(): void
}

const TABS = { findings: 'Findings', timeline: 'Timeline' } as const
const CROSS = 'M4 4l8 8M12 4l-8 8'

function allClear({ needed, prefetched }: PageView): HTMLElement {
  const detail =
    needed > 0
      ? `${prefetched} of ${needed} queries in the first render came with the page.`
      : 'The first render reads nothing that needs a prefetch.'
  return h(
    'div',
    { class: 'clear' },
    h('span', { class: 'ok' }, icon(SHIELD_CHECK)),
    h('b', {}, 'No findings'),
    h('span', { class: 'muted' }, detail),
  )
}

function findingsView(view: PageView, editorUrl: string): Child[] {
  if (view.groups.length === 0) {
    if (view.incomplete || !view.serverRendered) return []
    return [view.settled ? allClear(view) : h('p', { class: 'muted' }, 'Waiting for the page to go quiet…')]
  }
  return [
    ...view.groups.map((group) => findingCard(group, editorUrl)),
    view.groupsLeftOut > 0 &&
      h('p', { class: 'muted' }, `The JSON report lists ${count(view.groupsLeftOut, 'more place')}.`),
  ]
}

export function createPanel({ root, memory, editorUrl, close }: PanelOptions): Panel {
  adoptStyles(root, PANEL_STYLES)
  const names = Object.keys(TABS) as Memory['tab'][]
  const tabs = names.map((name) =>
    h(
      'button',
      {
        type: 'button',
        role: 'tab',
        id: name,
        'aria-controls': 'body',
        onclick: () => select(name),
        onkeydown: onTabKey,
      },
      TABS[name],
    ),
  )
  const page = h('span', { class: 'page muted' })
  const banner = h('div', { role: 'status' })
  const body = h('div', { id: 'body', role: 'tabpanel', tabindex: '0' })
  const element = h(
    'section',
    { class: 'panel', role: 'dialog', 'aria-label': 'Prefetch guard findings' },
    h(
      'div',
      { class: 'bar' },
      h('h2', {}, 'Prefetch guard'),
      page,
      h('div', { role: 'tablist', 'aria-label': 'View' }, tabs),
      h('button', { type: 'button', class: 'close', 'aria-label': 'Close', onclick: close }, icon(CROSS)),
    ),
    banner,
    body,
  )
  let shown: PageView

  const focus = (): void => tabs[names.indexOf(memory.tab)]!.focus()

  function select(tab: Memory['tab']): void {
    memory.tab = tab
    remember(memory)
    renderBody()
    body.scrollTop = 0
  }

  function onTabKey(event: KeyboardEvent): void {
    const other = names.find((name) => name !== memory.tab)
    const next = { ArrowLeft: other, ArrowRight: other, Home: names[0], End: names.at(-1) }[event.key]
    if (!next) return
    event.preventDefault()
    select(next)
    focus()
  }

  function renderBody(): void {
    for (const tab of tabs) {
      tab.setAttribute('aria-selected', String(tab.id === memory.tab))
      tab.tabIndex = tab.id === memory.tab ? 0 : -1
    }
    const hadFocus = body.contains(root.activeElement)
    const notices = shown.notices.map((notice) => h('p', { class: 'notice' }, notice))
    const content = memory.tab === 'findings' ? findingsView(shown, editorUrl) : timelineView(shown.timeline)
    body.setAttribute('aria-labelledby', memory.tab)
    body.replaceChildren(h('div', { class: 'stack' }, notices, content))
    if (hadFocus) body.focus()
  }

  function update(view: PageView, outOfDate: boolean): void {
    page.textContent = view.name
    if (outOfDate && !banner.hasChildNodes()) {
      const again = h('button', { type: 'button', class: 'action', onclick: () => location.reload() }, 'Check again')
      banner.append(
        h(
          'div',
          { class: 'stale' },
          h('span', {}, 'The source has changed, so these findings are out of date.'),
          again,
        ),
      )
    }
    if (view === shown) return
    shown = view
    renderBody()
  }

  return { element, update, focus }
}
