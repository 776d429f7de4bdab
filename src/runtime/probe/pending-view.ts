// Whether a page shows a stand-in for its content. Neither React nor TanStack Router has a public way to tell.

interface Fiber {
  tag: number
  memoizedState: unknown
  child: Fiber | null
  sibling: Fiber | null
}

export interface ReactRoot {
  current: Fiber
  pendingLanes: number
}

const SUSPENSE_TAG = 13

export function showsFallback(first: Fiber | null): boolean {
  for (let fiber = first; fiber; fiber = fiber.sibling)
    if ((fiber.tag === SUSPENSE_TAG && fiber.memoizedState !== null) || showsFallback(fiber.child)) return true
  return false
}

export function findReactRoots(): ReactRoot[] {
  if (!globalThis.document) return []
  return [document, ...document.querySelectorAll('body, body > *, body > * > *')].flatMap((container) => {
    const key = Object.keys(container).find((name) => name.startsWith('__reactContainer$'))
    return (key && (Reflect.get(container, key) as { stateNode: ReactRoot } | null)?.stateNode) || []
  })
}

function isRouterLoading(): boolean {
  const router: { state?: { status: string; matches: unknown[] } } | undefined = Reflect.get(window, '__TSR_ROUTER__')
  const state = router?.state
  return state !== undefined && (state.status === 'pending' || state.matches.length === 0)
}

export function showsPendingView(): boolean {
  return isRouterLoading() || findReactRoots().some(({ current }) => showsFallback(current))
}
