import { h, icon, type Child } from './dom.ts'

const CROSS = 'M4 4l8 8M12 4l-8 8'
const COPIED_MS = 1500

/** Messages mark code with backticks. */
export function prose(text: string): Child[] {
  return text.split('`').map((part, index) => (index % 2 ? h('code', {}, part) : part))
}

export function button(label: string, onclick: () => void, attributes: Record<string, string> = {}): HTMLElement {
  return h('button', { type: 'button', class: 'action', onclick, ...attributes }, label)
}

export function closeButton(label: string, onclick: () => void): HTMLElement {
  return h('button', { type: 'button', class: 'close', 'aria-label': label, onclick }, icon(CROSS))
}

export function copyButton(label: string, text: string): HTMLElement {
  const element = button(label, copy, { class: 'action quiet', 'aria-live': 'polite' })
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text)
      element.textContent = 'Copied'
    } catch {
      element.textContent = 'The browser refused to copy'
    }
    setTimeout(() => (element.textContent = label), COPIED_MS)
  }
  return element
}

/** Replaces an element's content only if it would differ, so that news of something else moves no focus or selection. */
export function redraw(element: HTMLElement): (model: unknown, draw: () => Child[]) => void {
  let drawn: string | undefined
  return (model, draw) => {
    const text = JSON.stringify(model)
    if (text === drawn) return
    drawn = text
    const { activeElement } = element.getRootNode() as ShadowRoot
    const name = (node: Element): string => `${node.closest('[data-id]')?.getAttribute('data-id')} ${node.textContent}`
    const focused = activeElement !== element && element.contains(activeElement) && name(activeElement!)
    element.replaceChildren(...h('div', {}, draw()).childNodes)
    if (!focused) return
    const again = [...element.querySelectorAll<HTMLElement>('a, button, input')].find((node) => name(node) === focused)
    ;(again ?? element).focus({ preventScroll: true })
  }
}
