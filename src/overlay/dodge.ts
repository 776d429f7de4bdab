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
