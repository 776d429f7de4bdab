import { CHANNEL, type PageChannel } from '../../core/protocol/page.ts'
import { ACTION_CHANNEL, type ActionOutcome, type ActionRequest, type Verdict } from '../../core/protocol/actions.ts'
import { h } from './dom.ts'
import { dropDraft } from './ignore-form.ts'
import { goToNext } from './recheck.ts'
import { saveTabState, readTabState } from './tab-state.ts'
import { button, closeButton, prose, redraw } from './widgets.ts'

const MOST_UNDOS = 20
/** A load this soon after an action is that action's reload. */
const RELOAD_MS = 30_000

/** Where the reload after an action lands, if not on this page. */
export interface NextPage {
  href: string
  /** Why it is that page. */
  note?: string
}

export interface ActionBar {
  element: HTMLElement
  request(request: ActionRequest, next?: NextPage): void
  showVerdict(verdict: Verdict | undefined): void
  /** Forgets whatever else was written, since it cannot be undone. */
  keepOnly(undoIds: string[]): void
  /** Gives the keyboard back its place, which the reload took. */
  resumeFocus(): void
}

/** Sends Apply, Accept and Undo to the dev server, and shows what came of them. */
export function createActionBar(hot: PageChannel, onWritten: () => void, onEmpty: () => void): ActionBar {
  const element = h('div', { role: 'status', tabindex: '-1' })
  const draw = redraw(element)
  let { written = [], refusal } = readTabState()
  let asked: { id: string; next?: NextPage } | undefined
  let holding: Verdict | undefined
  let connected = true

  function request(message: ActionRequest, next?: NextPage): void {
    if (asked) return
    refusal = connected ? undefined : 'Nothing was written. The dev server is not connected.'
    saveTabState({ refusal: undefined })
    if (connected) {
      asked = { id: message.id, next }
      hot.send(ACTION_CHANNEL.request, message)
    }
    render()
  }

  function onOutcome({ action, id, reason, done, text, undoId }: ActionOutcome): void {
    if (id !== asked?.id) return
    const { next } = asked
    asked = undefined
    // An Undo that can never work would stand in the way of the earlier ones.
    if (action === 'undo' && !undoId) written = written.slice(0, -1)
    else if (done) written = [...written, { text: next?.note ? `${text} ${next.note}` : text, undoId: undoId! }]
    saveTabState({ written: written.slice(-MOST_UNDOS) })
    if (done) {
      saveTabState({ actedAt: Date.now(), next: next?.href })
      dropDraft(reason)
    } else refusal = text
    render()
    if (action === 'undo' && written.length === 0) onEmpty()
  }

  function showVerdict(verdict: Verdict | undefined): void {
    holding = verdict?.holds ? verdict : undefined
    if (verdict?.holds === false && written.at(-1)?.undoId === verdict.undoId) {
      written = written.slice(0, -1)
      refusal = verdict.text
      // Undoing the edit reloads the page once more.
      saveTabState({ written, refusal })
    }
    render()
  }

  function keepOnly(undoIds: string[]): void {
    written = written.filter(({ undoId }) => undoIds.includes(undoId))
    saveTabState({ written })
    render()
  }

  function dismiss(): void {
    if (refusal) saveTabState({ refusal: (refusal = undefined) })
    else saveTabState({ written: (written = []) })
    render()
    onEmpty()
  }

  function render(): void {
    const last = written.at(-1)
    const text = [last?.text, holding?.undoId === last?.undoId && holding?.text].filter(Boolean).join(' ')
    draw([last, text, refusal], () => [
      refusal !== undefined &&
        h('div', { class: 'banner refused' }, h('span', {}, prose(refusal)), closeButton('Dismiss', dismiss)),
      last &&
        h(
          'div',
          { class: 'banner done' },
          h('span', {}, prose(text)),
          button('Undo', () => request({ action: 'undo', id: last.undoId })),
          refusal === undefined && closeButton('Dismiss', dismiss),
        ),
    ])
  }

  function resumeFocus(): void {
    if (Date.now() - (readTabState().actedAt ?? 0) > RELOAD_MS || document.activeElement !== document.body) return
    if (written.length > 0) element.querySelector('button')?.focus()
    else onEmpty()
  }

  // Vite's own reload may have come before the one that was to land on another route.
  goToNext()
  hot.on(ACTION_CHANNEL.outcome, onOutcome)
  hot.on(ACTION_CHANNEL.ready, onWritten)
  hot.on(CHANNEL.closed, () => {
    connected = false
    asked = undefined
    showVerdict(undefined)
  })
  render()
  return { element, request, showVerdict, keepOnly, resumeFocus }
}
