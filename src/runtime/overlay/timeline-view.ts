import type { Fate, Span, Timeline } from '../../core/protocol/view.ts'
import { count, h, type Child } from './dom.ts'

const TONES: Record<Fate, string> = {
  used: 'ok',
  unused: 'warn',
  lost: 'error',
  missing: 'error',
  failed: 'warn',
  'browser only': 'muted',
  'server only': 'muted',
  ignored: 'muted',
}

function formatTime(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toFixed(2))} s`
}

/** The axis's length: four steps of a round size that hold `duration`. */
function axisLength(duration: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(duration, 4) / 4))
  return 4 * magnitude * [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((step) => step * magnitude * 4 >= duration)!
}

function cost(label: string, value: string): HTMLElement {
  return h('div', {}, h('dt', { class: 'muted' }, label), h('dd', {}, value))
}

/** In a navigation, the loaders take the server's place. */
export function timelineView(timeline: Timeline, isNavigation: boolean): Child[] {
  const { duration, render, hydration, rows, rowsLeftOut, costs } = timeline
  const labels = isNavigation
    ? { server: 'Loader fetch', browser: 'Hook fetch' }
    : { server: 'Server fetch', browser: 'Browser fetch', phase: 'Render' }
  const length = axisLength(duration)

  function bar(kind: string, label: string, span: Span | undefined): Child {
    if (!span) return undefined
    const title = `${label}: ${formatTime(span.start)} to ${formatTime(span.end)}`
    const element = h('span', { class: `span ${kind}`, role: 'img', 'aria-label': title, title })
    // Through the object model, since a Content Security Policy may forbid the `style` attribute.
    element.style.left = `${(span.start / length) * 100}%`
    element.style.width = `${((span.end - span.start) / length) * 100}%`
    return element
  }

  function row(name: Child, bars: Child[], size?: string, fate?: Fate, tries?: string): HTMLElement {
    return h(
      'li',
      {},
      name,
      h('span', { class: 'track' }, bars),
      h('span', { class: 'size muted' }, size),
      h('span', { class: 'fate' }, fate && h('span', { class: `pill ${TONES[fate]}` }, fate)),
      tries && h('span', { class: 'tries muted' }, tries),
    )
  }

  const phase = (name: string, span: Span | undefined) =>
    span ? [{ start: span.start, element: row(h('b', { class: 'name' }, name), [bar('phase', name, span)]) }] : []
  const lines = [
    ...rows.map(({ key, fate, size, server, browser, tries }) => ({
      start: (server ?? browser)?.start ?? 0,
      element: row(
        h('span', { class: 'name key', title: key }, key),
        [bar('server', labels.server, server), bar('browser', labels.browser, browser)],
        size,
        fate,
        tries,
      ),
    })),
    ...(isNavigation ? [] : [...phase('Server render', render), ...phase('Hydration', hydration)]),
  ].sort((a, b) => a.start - b.start)
  const ticks = [0, 1, 2, 3, 4].map((step) =>
    h('span', {}, h('span', {}, step === 0 ? '0' : formatTime((length * step) / 4))),
  )
  const legend = Object.entries(labels).map(([kind, label]) =>
    h('span', {}, h('span', { class: `swatch ${kind}` }), label),
  )

  return [
    h(
      'dl',
      { class: 'costs' },
      cost(isNavigation ? 'Requests by hooks' : 'Browser requests', costs.requests.toLocaleString('en-US')),
      cost('Last one ended', costs.requests > 0 ? formatTime(costs.lastResponseAt) : '–'),
      cost(isNavigation ? 'Data prefetched' : 'Data sent', costs.sent),
      cost('Never read', costs.neverRead),
    ),
    h(
      'ul',
      { class: 'timeline' },
      h('li', { class: 'axis muted', 'aria-hidden': 'true' }, h('span', { class: 'ticks' }, ticks)),
      lines.map(({ element }) => element),
    ),
    h(
      'div',
      { class: 'legend muted' },
      legend,
      rowsLeftOut > 0 && h('span', {}, `${count(rowsLeftOut, 'more key')} not shown`),
    ),
  ]
}
