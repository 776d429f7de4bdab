import type { PageChannel } from '../../core/protocol/page.ts'
import type { ActionRequest } from '../../core/protocol/actions.ts'
import { createActionBar, type NextPage } from './action-bar.ts'
import { adoptStyles, h, type Child } from './dom.ts'
import { findingsView } from './findings-view.ts'
import { remember, type Memory } from './memory.ts'
import { PANEL_STYLES } from './panel-styles.ts'
import type { Hold } from './recheck.ts'
import { routesView } from './routes-view.ts'
import { createTabs } from './tabs.ts'
import { timelineView } from './timeline-view.ts'
import type { VisitedRoute } from './visited.ts'
import { button, closeButton, prose, redraw } from './widgets.ts'

export { recheck } from './recheck.ts'

export interface PanelState {
  /** The current one comes first. */
  routes: VisitedRoute[]
  hold?: Hold
}

export interface Panel {
  element: HTMLElement
  update(state: PanelState): void
  focus(): void
}

export interface PanelOptions {
  root: ShadowRoot
  memory: Memory
  editorUrl: string
  hot: PageChannel
  onWritten(): void
  close(): void
}

const HOLDS: Record<Hold, string> = {
  typed: ' Reloading would lose what you typed.',
  failing: ' The page now fails on the server.',
  looping: ' It keeps changing with each load.',
}

/** A load of a navigation's route has findings of its own, often on the same line, which would pass for the old one. */
function findNextPage(
  { action, id }: ActionRequest,
  { view, href, source }: VisitedRoute,
  isCurrent: boolean,
): NextPage | undefined {
  if (action !== 'apply' && source?.groupIds.includes(id))
    return { href: source.href, note: `That covers the navigation to \`${view.name}\`, and not a load of that page.` }
  return isCurrent ? undefined : { href }
}

/** The first press may put another button, such as the next Undo, in the place of its own. */
function dropRepeatedPress(event: MouseEvent | KeyboardEvent): void {
  const isRepeat = 'key' in event ? event.repeat && event.key === 'Enter' : event.detail > 1
  if (!isRepeat || !(event.target as Element).closest('button')) return
  event.preventDefault()
  event.stopPropagation()
}

export function createPanel({ root, memory, editorUrl, hot, onWritten, close }: PanelOptions): Panel {
  adoptStyles(root, PANEL_STYLES)
  const tabs = createTabs(select)
  const actions = createActionBar(hot, onWritten, tabs.focus)
  const page = h('span', { class: 'page muted' })
  const banners = h('div', { role: 'status', tabindex: '-1' })
  const body = h('div', { id: 'body', role: 'tabpanel', tabindex: '0' })
  const [drawBanners, drawBody] = [redraw(banners), redraw(body)]
  const element = h(
    'section',
    { class: 'panel', role: 'dialog', 'aria-label': 'Prefetch guard findings' },
    h('div', { class: 'bar' }, h('h2', {}, 'Prefetch guard'), page, tabs.element, closeButton('Close', close)),
    actions.element,
    banners,
    body,
  )
  for (const type of ['click', 'keydown'] as const) element.addEventListener(type, dropRepeatedPress, true)
  let state: PanelState | undefined
  /** The name of an earlier route that the user has opened from the list. */
  let opened: string | undefined

  function select(tab: Memory['tab']): void {
    memory.tab = tab
    remember(memory)
    render(state!)
    body.scrollTop = 0
  }

  function open(name: string | undefined): void {
    opened = name
    select('findings')
    tabs.focus()
  }

  function renderBanners({ href, outOfDate }: VisitedRoute, isCurrent: boolean, hold: Hold | undefined): Child[] {
    const stale = `The source has changed, so these findings are out of date.${hold ? HOLDS[hold] : ''}`
    const load = (): void => (isCurrent ? location.reload() : location.assign(href))
    return [
      !isCurrent &&
        h(
          'div',
          { class: 'banner' },
          h('span', {}, 'You visited this route earlier.'),
          button('Go there', load),
          button('Show the current route', () => open(undefined)),
        ),
      outOfDate && h('div', { class: 'banner stale' }, h('span', {}, stale), button('Check again', load)),
    ]
  }

  function renderContent(route: VisitedRoute, isCurrent: boolean): Child[] {
    const { view } = route
    const notices = view.notices.map((notice) => h('p', { class: 'notice' }, prose(notice)))
    if (memory.tab === 'timeline') return [...notices, ...timelineView(view.timeline, view.from !== undefined)]
    const request = (message: ActionRequest): void => actions.request(message, findNextPage(message, route, isCurrent))
    return [...notices, ...findingsView(view, { editorUrl, request })]
  }

  function render({ routes, hold }: PanelState): void {
    const route = routes.find(({ view }) => view.name === opened) ?? routes[0]!
    const { name, from } = route.view
    const isCurrent = route === routes[0]
    const isList = memory.tab === 'routes'
    page.textContent = from ? `${from} → ${name}` : name
    tabs.show(memory.tab, routes.length)
    body.setAttribute('aria-labelledby', memory.tab)
    drawBanners([isList, route.href, route.outOfDate, isCurrent, hold], () =>
      isList ? [] : renderBanners(route, isCurrent, hold),
    )
    drawBody([memory.tab, isCurrent, isList ? routes : route.view], () => [
      h('div', { class: 'stack' }, isList ? routesView(routes, open) : renderContent(route, isCurrent)),
    ])
  }

  function update(next: PanelState): void {
    const previous = state
    state = next
    const { view, outOfDate } = next.routes[0]!
    if (previous?.routes[0]!.view.name !== view.name) opened = undefined
    actions.showVerdict(outOfDate && view.verdict?.holds ? undefined : view.verdict)
    render(next)
    if (previous) return
    // Only now, since from here on the view may be older than an action.
    actions.keepOnly(view.undoIds ?? [])
    if (document.activeElement === document.body) body.querySelector<HTMLElement>('form:not([hidden]) input')?.focus()
    actions.resumeFocus()
  }

  return { element, update, focus: tabs.focus }
}
