import { CHANNEL, type PageChannel } from '../../core/protocol/page.ts'
import { ACTION_CHANNEL, type ActionOutcome, type ActionRequest, type Verdict } from '../../core/protocol/actions.ts'
import { h } from './dom.ts'
import { goToNext } from './recheck.ts'
import { saveTabState, readTabState } from './tab-state.ts'
import { button, closeButton, prose, redraw } from './widgets.ts'

const MOST_UNDOS = 20
/** A load this soon after an action is that action's reload. */
const RELOAD_MS = 30_000

export interface ActionBar {
  element: HTMLElement
  /** `href` is the route that the finding is on. */
  request(request: ActionRequest, href?: string): void
  showVerdict(verdict: Verdict | undefined): void
  /** Gives the keyboard back its place, which the reload took. */
  resumeFocus(): void
}

/** Sends Apply, Accept and Undo to the dev server, and shows what came of them. */
export function createActionBar(hot: PageChannel, onWritten: () => void, onEmpty: () => void): ActionBar {
  const element = h('div', { role: 'status', tabindex: '-1' })
  const draw = redraw(element)
  let { written = [], refusal } = readTabState()
  let asked: { id: string; href?: string } | undefined
  let connected = true

  function request(message: ActionRequest, href?: string): void {
    if (asked) return
    refusal = connected ? undefined : 'Nothing was written. The dev server is not connected.'
    saveTabState({ refusal: undefined })
    if (connected) {
      asked = { id: message.id, href }
      hot.send(ACTION_CHANNEL.request, message)
    }
    render()
  }

  function onOutcome({ action, id, done, text, undoId }: ActionOutcome): void {
    if (id !== asked?.id) return
    if (done) {
      written = undoId ? [...written, { text, undoId }].slice(-MOST_UNDOS) : written.slice(0, -1)
      saveTabState({ written, actedAt: Date.now(), next: asked.href })
    } else refusal = text
    asked = undefined
    render()
    if (done && action === 'undo' && written.length === 0) onEmpty()
  }

  function showVerdict(verdict: Verdict | undefined): void {
    const last = written.at(-1)
    if (!verdict || last?.undoId !== verdict.undoId || last.isVerified) return
    written = written.slice(0, -1)
    if (verdict.holds) written.push({ ...last, text: `${last.text} ${verdict.text}`, isVerified: true })
    else refusal = verdict.text
    // Undoing the edit reloads the page once more.
    saveTabState({ written, refusal })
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
    draw([last, refusal], () => [
      refusal !== undefined &&
        h('div', { class: 'banner refused' }, h('span', {}, prose(refusal)), closeButton('Dismiss', dismiss)),
      last &&
        h(
          'div',
          { class: 'banner done' },
          h('span', {}, prose(last.text)),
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
  hot.on(CHANNEL.closed, () => ([connected, asked] = [false, undefined]))
  render()
  return { element, request, showVerdict, resumeFocus }
}
