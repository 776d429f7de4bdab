import { isInRenderer } from '../../core/places/renderers.ts'
import { DELIBERATE_INPUT } from '../../runtime/probe/input.ts'
import { captureSite } from '../../runtime/probe/site.ts'

// Testing Library can hover and focus, which a page does not count as the end of its load.
const HOVER = ['pointerover', 'pointerenter', 'pointermove', 'mouseover', 'mouseenter', 'mousemove']
const FOCUS = ['focusin', 'focusout', 'focus', 'blur']
const OTHER = ['keyup', 'keypress', 'pointerup', 'mouseup', 'dblclick', 'contextmenu', 'touchend', 'paste', 'drop']

export const TEST_INPUT = [...DELIBERATE_INPUT, ...HOVER, ...FOCUS, ...OTHER, 'scroll']

/** Enough to get past the frames of a simulated DOM. */
const FRAMES = 60

/** Whether the test caused the event that is being dispatched. A page may focus, scroll or click by itself. */
export function isInputFromTest({ type, isTrusted }: Event, testFile: string): boolean {
  // A real browser sends these by itself, when content appears under the resting pointer.
  if (isTrusted && (HOVER.includes(type) || type === 'scroll')) return false
  const site = captureSite(FRAMES)
  if (isInRenderer(site)) return false
  // Pages also move the focus from a timer. A simulated user presses or hovers before it does.
  return !FOCUS.includes(type) || site.stack?.includes(testFile.slice(testFile.lastIndexOf('/'))) === true
}
