import { listen } from '../probe/input.ts'
import { onScriptLoaded } from '../probe/quiet.ts'

const SETTLE_MS = 500
const MARGIN = 12
const GAP = 8
const STEP = 24
/** Anything larger is a part of the page's layout, and not a floating button. */
const LARGEST = { width: 260, height: 100 }
const MOST_NEIGHBOURS = 3

function floatingButtonAt(x: number, y: number, own: Element): DOMRect | undefined {
  let element = document.elementsFromPoint(x, y).find((each) => each !== own) ?? null
  element = element?.shadowRoot?.elementFromPoint(x, y) ?? element
  for (; element; element = element.parentElement) {
    const box = element.getBoundingClientRect()
    if (box.width > LARGEST.width || box.height > LARGEST.height) return undefined
    if (getComputedStyle(element).position === 'fixed') return box
  }
  return undefined
}

/** How far from its edge the badge must stand to clear other tools' buttons, such as Query Devtools'. */
export function clearance(badge: Element, host: Element, atTop: boolean): number {
  const { left, right, height } = badge.getBoundingClientRect()
  const viewport = visualViewport?.height ?? innerHeight
  let distance = MARGIN
  for (let round = 0; round < MOST_NEIGHBOURS; round += 1) {
    let box: DOMRect | undefined
    for (const depth of [distance + height / 4, distance + height])
      for (let x = left + STEP / 2; x < right && !box; x += STEP)
        box = floatingButtonAt(x, atTop ? depth : viewport - depth, host)
    if (!box) break
    distance = (atTop ? box.bottom : viewport - box.top) + GAP
  }
  return distance
}

/**
 * Calls `look` a moment after anything that may bring another tool's button. Such tools load lazily, and some draw
 * in a shadow root, which no observer sees into. An idle page runs no timer.
 */
export function whenButtonsMayMove(look: () => void): void {
  let isDue = false
  const observer = new MutationObserver(schedule)

  function watch(): void {
    isDue = false
    observer.observe(document, { childList: true, subtree: true })
    look()
  }

  function schedule(): void {
    if (isDue) return
    isDue = true
    // A busy page's further changes would say nothing new.
    observer.disconnect()
    setTimeout(watch, SETTLE_MS)
  }

  listen(window, ['resize', 'click', 'transitionend', 'visibilitychange'], schedule)
  onScriptLoaded(schedule)
  schedule()
}
