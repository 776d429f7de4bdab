/** Events by which a person acts on a page on purpose. The first one ends its load. */
export const DELIBERATE_INPUT = [
  'pointerdown',
  'mousedown',
  'click',
  'touchstart',
  'keydown',
  'input',
  'change',
  'submit',
  'wheel',
]

export function listen(target: EventTarget, types: readonly string[], listener: (event: Event) => void): void {
  for (const type of types) target.addEventListener(type, listener, { capture: true, passive: true })
}
