import { renderCounts, renderShield } from './badge.ts'
import { h, type Child } from './dom.ts'
import type { VisitedRoute } from './visited.ts'

export function routesView(routes: VisitedRoute[], open: (name: string) => void): Child[] {
  const rows = routes.map(({ view, outOfDate }, index) =>
    h(
      'li',
      {},
      h(
        'button',
        { type: 'button', onclick: () => open(view.name), 'aria-current': index === 0 ? 'page' : undefined },
        renderShield(view),
        h('span', { class: 'page' }, view.name, ' '),
        index === 0 && h('span', { class: 'pill muted' }, 'current '),
        renderCounts(view),
        outOfDate && h('span', { class: 'muted' }, '· out of date'),
      ),
    ),
  )
  return [h('ul', { class: 'routes' }, rows)]
}
