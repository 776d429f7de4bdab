import { h, type Child } from './dom.ts'
import type { CodeLine, FileDiff, GroupView, Token } from '../../core/protocol/view.ts'

const SIGNS = { added: '+', removed: '−', marked: '' }
const TAGS = { added: 'ins', removed: 'del', marked: 'span' }

function colour(tokens: Token[]): Child[] {
  return tokens.map(({ text, tone }) => (tone ? h(tone === 'differs' ? 'mark' : 'span', { class: tone }, text) : text))
}

export function codeFrame(lines: CodeLine[]): HTMLElement {
  const rows = lines.map(({ number, kind, tokens }) =>
    h(
      'div',
      { class: kind },
      h('span', { class: 'number' }, number?.toString()),
      h('span', { class: 'sign' }, kind && SIGNS[kind]),
      h(kind ? TAGS[kind] : 'span', {}, colour(tokens)),
    ),
  )
  return h('div', { class: 'frame' }, rows)
}

export function diffView({ file, hunks }: FileDiff): HTMLElement {
  const lines = (kind: CodeLine['kind']): number => hunks.flat().filter((line) => line.kind === kind).length
  return h(
    'div',
    { class: 'diff', role: 'group', 'aria-label': `Changes to ${file}` },
    h(
      'div',
      { class: 'file' },
      h('span', {}, file),
      h('span', { class: 'ok' }, `+${lines('added')}`),
      h('span', { class: 'error' }, `−${lines('removed')}`),
    ),
    hunks.map(codeFrame),
  )
}

export function keysView([prefetched, read]: NonNullable<GroupView['keys']>): HTMLElement {
  const row = (label: string, tokens: Token[]): Child[] => [
    h('dt', { class: 'muted' }, label),
    h('dd', { class: 'key' }, colour(tokens)),
  ]
  return h('dl', { class: 'keys' }, row('Prefetched', prefetched), row('Read', read))
}
