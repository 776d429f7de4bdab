import { h } from './dom.ts'
import { TABS, type Memory } from './memory.ts'

type Tab = Memory['tab']

export interface Tabs {
  element: HTMLElement
  /** The list of routes gets its tab with the second route. */
  show(selected: Tab, routes: number): void
  focus(): void
}

export function createTabs(select: (tab: Tab) => void): Tabs {
  const tabs = Object.entries(TABS).map(([id, label]) =>
    h(
      'button',
      { type: 'button', role: 'tab', id, 'aria-controls': 'body', onclick: () => select(id as Tab), onkeydown },
      label,
    ),
  )

  const focus = (): void => tabs.find(({ tabIndex }) => tabIndex === 0)?.focus()

  function onkeydown(event: KeyboardEvent): void {
    const shown = tabs.filter(({ hidden }) => !hidden)
    const index = shown.indexOf(event.currentTarget as HTMLElement)
    const next = { ArrowLeft: index - 1, ArrowRight: (index + 1) % shown.length, Home: 0, End: -1 }[event.key]
    if (next === undefined) return
    event.preventDefault()
    select(shown.at(next)!.id as Tab)
    focus()
  }

  function show(selected: Tab, routes: number): void {
    for (const tab of tabs) {
      tab.setAttribute('aria-selected', String(tab.id === selected))
      tab.tabIndex = tab.id === selected ? 0 : -1
      tab.hidden = tab.id === 'routes' && routes < 2
    }
  }

  return { element: h('div', { role: 'tablist', 'aria-label': 'View' }, tabs), show, focus }
}
