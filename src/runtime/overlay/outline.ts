// Draws around the parts of the page that waited for a finding's queries. The page's own elements are left alone.
import { getRegion, measureNode } from '../browser/regions.ts'
import { h } from './dom.ts'

const MOST_BOXES = 60
const BOX_STYLE =
  'position: fixed; z-index: -1; pointer-events: none; border-radius: 3px; outline: 2px solid #e5484d; background: #e5484d22'

function createBox({ left, top, width, height }: DOMRect): HTMLElement {
  const box = h('div', { class: 'outline' })
  // A `style` attribute would need a nonce under a Content Security Policy.
  box.style.cssText = `${BOX_STYLE}; left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`
  return box
}

/** Shows the outline while the pointer or the focus is on `card`. */
export function addOutline(card: HTMLElement, regions: readonly number[]): void {
  const layer = h('div', { 'aria-hidden': 'true' })
  let isShown = false
  function draw(): void {
    if (!isShown || !card.isConnected) return layer.remove()
    const boxes = regions
      .flatMap(getRegion)
      .slice(0, MOST_BOXES)
      .flatMap((node) => measureNode(node) ?? [])
    layer.replaceChildren(...boxes.map(createBox))
    requestAnimationFrame(draw)
  }
  function show(): void {
    isShown = true
    if (layer.isConnected) return
    card.closest('aside')?.append(layer)
    draw()
  }
  layer.style.display = 'contents'
  for (const type of ['pointerenter', 'focusin']) card.addEventListener(type, show)
  for (const type of ['pointerleave', 'focusout']) card.addEventListener(type, () => (isShown = false))
}
