import { LONGEST_REASON } from '../../core/comments.ts'
import type { ActionRequest } from '../../core/protocol/actions.ts'
import { h } from './dom.ts'
import type { GroupView } from '../../core/protocol/view.ts'
import { readTabState, saveTabState } from './tab-state.ts'
import { button } from './widgets.ts'

/** News from the page redraws the cards, and an edit reloads it. */
const drafts = new Map(Object.entries(readTabState().drafts ?? {}))

function setDraft(name: string, text: string | undefined): void {
  if (text === undefined) drafts.delete(name)
  else drafts.set(name, text)
  saveTabState({ drafts: Object.fromEntries(drafts) })
}

/** Closes the form whose reason has been written. */
export function dropDraft(reason: string | undefined): void {
  for (const [name, text] of drafts) if (text === reason) setDraft(name, undefined)
}

/** The "Ignore here" button, and the form that it opens. */
export function ignoreControls(
  { id, ignoreAt, rule, members: [first] }: GroupView,
  request: (request: ActionRequest) => void,
): { opener: HTMLElement; form: HTMLElement } {
  // The id changes with the source.
  const name = JSON.stringify([rule, first!.key, first!.place?.file])
  const opener = button('Ignore here', () => show(!drafts.has(name)), { title: 'Write a comment that silences this' })
  const field = h('input', {
    required: '',
    maxlength: String(LONGEST_REASON),
    autocomplete: 'off',
    oninput: () => setDraft(name, field.value),
  }) as HTMLInputElement
  field.value = drafts.get(name) ?? ''

  function mark(): void {
    form.hidden = !drafts.has(name)
    opener.setAttribute('aria-expanded', String(drafts.has(name)))
  }

  function show(isOpen: boolean): void {
    setDraft(name, isOpen ? field.value : undefined)
    mark()
    ;(isOpen ? field : opener).focus()
  }

  // To the app, these keys come from no field, and would set off its shortcuts.
  function onKey(event: KeyboardEvent): void {
    if (event.key !== 'Tab') event.stopPropagation()
    if (event.key === 'Escape' && event.type === 'keydown') show(false)
  }

  function onsubmit(event: Event): void {
    event.preventDefault()
    request({ action: 'ignore', id, reason: field.value })
  }

  const form = h(
    'form',
    { class: 'ignore', onsubmit, onkeydown: onKey, onkeypress: onKey, onkeyup: onKey },
    h(
      'label',
      {},
      h('span', {}, 'Why is this meant? ', h('span', { class: 'muted' }, `It goes above ${ignoreAt}.`)),
      field,
    ),
    h('button', { class: 'action primary' }, 'Write comment'),
  )
  mark()
  return { opener, form }
}
