/** Long enough for the render, and for one that its effects cause. */
const RENDER_MS = 50
/** These show nothing, and a component that is mounted anew changes them. */
export const UNSEEN_ATTRIBUTE = /^(id$|aria-|data-)/

let waiting: (() => void)[] | undefined

/** Tables often mount their cells anew, which changes nodes but not this. */
function outline(): string {
  return `${document.body.getElementsByTagName('*').length} ${document.body.textContent}`
}

/** Calls `listener` if the render that is under way leaves the page looking as it does. */
export function ifNothingChanges(listener: () => void): void {
  if (waiting) return void waiting.push(listener)
  const listeners = (waiting = [listener])
  // Only the hooks of this very render share the answer.
  queueMicrotask(() => (waiting = undefined))
  const before = outline()
  let restyled = false
  const observer = new MutationObserver((records) => {
    restyled ||= records.some(({ attributeName }) => !UNSEEN_ATTRIBUTE.test(attributeName!))
  })
  observer.observe(document, { attributes: true, subtree: true })
  setTimeout(() => {
    observer.disconnect()
    if (!restyled && outline() === before) for (const call of listeners) call()
  }, RENDER_MS)
}
