import { LONGEST_REASON } from '../../core/comments.ts'
import type { ActionRequest } from '../../core/protocol/actions.ts'
import { h } from './dom.ts'
import type { GroupView } from '../../core/protocol/view.ts'
import { button } from './widgets.ts'

/** What has been typed into each open form. News from the page redraws the cards. */
const drafts = new Map<string, string>()

/** The "Ignore here" button, and the form that it opens. */
export function ignoreControls(
  { id, ignoreAt }: GroupView,
  request: (request: ActionRequest) => void,
): { opener: HTMLElement; form: HTMLElement } {
  const opener = button('Ignore here', () => show(!drafts.has(id)), { title: 'Write a comment that silences this' })
  const field = h('input', {
    required: '',
    maxlength: String(LONGEST_REASON),
    autocomplete: 'off',
    oninput: () => drafts.set(id, field.value),
  }) as HTMLInputElement
  field.value = drafts.get(id) ?? ''

  function mark(): void {
    form.hidden = !drafts.has(id)
    opener.setAttribute('aria-expanded', String(drafts.has(id)))
  }

  function show(isOpen: boolean): void {
    if (isOpen) drafts.set(id, field.value)
    else drafts.delete(id)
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
