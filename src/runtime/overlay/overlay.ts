import type { PageChannel } from '../../core/protocol/page.ts'
import { listen } from '../probe/input.ts'
import { BADGE_STYLES } from './badge-styles.ts'
import { badgeContent } from './badge.ts'
import { clearance, whenButtonsMayMove } from './avoid-buttons.ts'
import { adoptStyles, h } from './dom.ts'
import { recall, remember } from './memory.ts'
import type { Panel, PanelOptions, PanelState } from './panel.ts'
import type { Hold } from './recheck.ts'
import type { PageView, Position } from '../../core/protocol/view.ts'
import { Visited } from './visited.ts'

export interface Overlay {
  show(view: PageView): void
  markOutOfDate(): void
}

const TAG = 'prefetch-guard-overlay'

function mount(position: Position, options: Omit<PanelOptions, 'root' | 'close'>): (state: PanelState) => void {
  const { memory } = options
  const host = document.createElement(TAG)
  const root = host.attachShadow({ mode: 'open' })
  const badge = h('button', { type: 'button', class: 'badge', onclick: () => setOpen(!memory.open) })
  const frame = h(
    'aside',
    { 'aria-label': 'Prefetch guard', popover: 'manual', 'data-position': position, onkeydown: closeOnEscape },
    badge,
  )
  let panel: Promise<Panel> | undefined
  let state: PanelState

  function closeOnEscape(event: KeyboardEvent): void {
    if (event.key !== 'Escape' || !memory.open) return
    event.stopPropagation()
    setOpen(false)
  }

  /** The key is the page's as well, and the focus stays where it is. */
  function closeFromPage(event: Event): void {
    const { key, isComposing, target } = event as KeyboardEvent
    if (key === 'Escape' && !isComposing && memory.open && target !== host) setOpen(false, false)
  }

  function setOpen(open: boolean, movesFocus = true): void {
    memory.open = open
    remember(memory)
    render(open)
    if (!open && movesFocus) badge.focus()
  }

  async function renderPanel(takeFocus: boolean): Promise<void> {
    panel ??= import('virtual:prefetch-guard/panel').then(({ createPanel }) =>
      createPanel({ ...options, root, close: () => setOpen(false) }),
    )
    const { element, update, focus } = await panel
    if (!memory.open) return element.remove()
    if (!element.isConnected) frame.append(element)
    update(state)
    if (takeFocus) focus()
  }

  function avoidButtons(): void {
    const edge = position.startsWith('top') ? 'top' : 'bottom'
    if (!document.hidden) frame.style[edge] = `${clearance(badge, host, edge === 'top')}px`
  }

  function render(takeFocus = false): void {
    badge.replaceChildren(...h('span', {}, badgeContent(state.routes[0]!)).childNodes)
    badge.setAttribute('aria-expanded', String(memory.open))
    if (!frame.hasAttribute('style')) avoidButtons()
    if (!memory.open && !panel) return
    renderPanel(takeFocus).catch((error) => {
      panel = undefined
      console.warn('[prefetch-guard] The panel could not be shown. The terminal has the findings.', error)
    })
  }

  adoptStyles(root, BADGE_STYLES)
  root.append(frame)
  // React tolerates a stranger at the end of the body, even while it hydrates the whole document, but may clear it.
  const observer = new MutationObserver(attach)
  function attach(): void {
    if (host.isConnected || !document.body) return
    document.body.append(host)
    // In the top layer, no transform or stacking order of the page's can move or cover it.
    frame.showPopover?.()
    for (const parent of [document, document.documentElement, document.body])
      observer.observe(parent, { childList: true })
  }
  attach()
  whenButtonsMayMove(avoidButtons)
  listen(window, ['keydown'], closeFromPage)

  return (next) => {
    state = next
    render()
  }
}

/** The `<prefetch-guard-overlay>` element. The panel's code is loaded when it is first opened. */
export function createOverlay(position: Position, editorUrl: string, hot: PageChannel): Overlay {
  const memory = recall()
  const visited = new Visited()
  const typedIn = new Set<Node>()
  let settledAt = Infinity
  let reloading: Promise<Hold | undefined> | undefined
  let render: ReturnType<typeof mount> | undefined
  let hold: Hold | undefined

  const update = (): void => render?.({ routes: visited.list(), hold })

  function hasTyped(): boolean {
    for (const field of typedIn) if (!field.isConnected) typedIn.delete(field)
    return typedIn.size > 0
  }

  async function onChange(isOwn: boolean): Promise<void> {
    visited.markOutOfDate()
    update()
    // With nothing to show, hot updates are left to do their work.
    if (!render || !(memory.open || isOwn || visited.list()[0]!.view.groups.length > 0)) return
    const occasion = { isOwn, hasTyped, settledFor: performance.now() - settledAt }
    reloading ??= import('virtual:prefetch-guard/panel').then(({ recheck }) => recheck(occasion))
    hold = await reloading.catch(() => undefined)
    reloading = undefined
    update()
  }

  listen(window, ['input'], (event) => {
    // This also lets go of the fields that have left the page.
    hasTyped()
    if ((event.target as Element).localName !== TAG) typedIn.add(event.composedPath()[0] as Node)
  })

  return {
    show(view) {
      visited.add(view)
      if (view.settled) settledAt = Math.min(settledAt, performance.now())
      // Until there is a verdict, the app may still be about to hydrate the document.
      if (view.settled || view.errors > 0 || view.notices.length > 0)
        render ??= mount(position, { memory, editorUrl, hot, onWritten: () => void onChange(true) })
      update()
    },
    markOutOfDate: () => void onChange(false),
  }
}
