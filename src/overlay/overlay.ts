import type { ViteHotContext } from 'vite/types/hot.d.ts'
import type { PageView, Position } from './view.ts'
import { BADGE_STYLES } from './badge-styles.ts'
import { badgeContent } from './badge.ts'
import { adoptStyles, h } from './dom.ts'
import { recall, remember } from './memory.ts'
import type { Panel } from './panel.ts'

export interface Overlay {
  show(view: PageView): void
  markOutOfDate(): void
}

function mount(position: Position, editorUrl: string): (view: PageView, outOfDate: boolean) => void {
  const memory = recall()
  const host = document.createElement('prefetch-guard-overlay')
  const root = host.attachShadow({ mode: 'open' })
  const badge = h('button', { type: 'button', class: 'badge', onclick: () => setOpen(!memory.open) })
  const frame = h(
    'aside',
    { 'aria-label': 'Prefetch guard', popover: 'manual', 'data-position': position, onkeydown: closeOnEscape },
    badge,
  )
  let panel: Promise<Panel> | undefined
  let state: [view: PageView, outOfDate: boolean]

  function closeOnEscape(event: KeyboardEvent): void {
    if (event.key !== 'Escape' || !memory.open) return
    event.stopPropagation()
    setOpen(false)
  }

  function setOpen(open: boolean): void {
    memory.open = open
    remember(memory)
    render(open)
    if (!open) badge.focus()
  }

  async function renderPanel(takeFocus: boolean): Promise<void> {
    panel ??= import('virtual:prefetch-guard/panel').then(({ createPanel }) =>
      createPanel({ root, memory, editorUrl, close: () => setOpen(false) }),
    )
    const { element, update, focus } = await panel
    if (!memory.open) return element.remove()
    if (!element.isConnected) frame.append(element)
    update(...state)
    if (takeFocus) focus()
  }

  function render(takeFocus = false): void {
    badge.replaceChildren(...h('span', {}, badgeContent(...state)).childNodes)
    badge.setAttribute('aria-expanded', String(memory.open))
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

  return (...next) => {
    state = next
    render()
  }
}

/** The `<prefetch-guard-overlay>` element. The panel's code is loaded when it is first opened. */
export function createOverlay(position: Position, editorUrl: string, _hot?: ViteHotContext): Overlay {
  let render: ReturnType<typeof mount> | undefined
  let latest: PageView | undefined
  let outOfDate = false
  return {
    show(view) {
      if (JSON.stringify(view) === JSON.stringify(latest)) return
      latest = view
      // Until there is a verdict, the app may still be about to hydrate the document.
      if (view.settled || view.errors > 0 || view.notices.length > 0) render ??= mount(position, editorUrl)
      render?.(view, outOfDate)
    },
    markOutOfDate() {
      outOfDate = true
      if (latest) render?.(latest, outOfDate)
    },
  }
}
