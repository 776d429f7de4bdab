/** Long enough for the render, and for one that its effects cause. */
const RENDER_MS = 50

let waiting: (() => void)[] | undefined

/** Calls `listener` if the render that is under way leaves the document exactly as it is. */
export function ifNothingChanges(listener: () => void): void {
  if (waiting) return void waiting.push(listener)
  const listeners = (waiting = [listener])
  const observer = new MutationObserver(stop)
  const timer = setTimeout(() => {
    const hasChanged = observer.takeRecords().length > 0
    stop()
    if (!hasChanged) for (const call of listeners) call()
  }, RENDER_MS)
  function stop(): void {
    observer.disconnect()
    clearTimeout(timer)
  }
  // Only the hooks of this very render share the answer.
  queueMicrotask(() => (waiting = undefined))
  observer.observe(document, { attributes: true, characterData: true, childList: true, subtree: true })
}
