// Whether a page shows a stand-in for its content. Neither React nor TanStack Router has a public way to tell.

interface Fiber {
  tag: number
  memoizedState: unknown
  memoizedProps: { routeId?: unknown; matchId?: unknown } | null
  child: Fiber | null
  sibling: Fiber | null
}

export interface ReactRoot {
  current: Fiber
  pendingLanes: number
}

const SUSPENSE_TAG = 13

function hasFiber(first: Fiber | null, test: (fiber: Fiber) => boolean): boolean {
  for (let fiber = first; fiber; fiber = fiber.sibling) if (test(fiber) || hasFiber(fiber.child, test)) return true
  return false
}

export function showsFallback(root: Fiber): boolean {
  return hasFiber(root, ({ tag, memoizedState }) => tag === SUSPENSE_TAG && memoizedState !== null)
}

export function findReactRoots(): ReactRoot[] {
  if (!globalThis.document) return []
  return [document, ...document.querySelectorAll('body, body > *, body > * > *')].flatMap((container) => {
    const key = Object.keys(container).find((name) => name.startsWith('__reactContainer$'))
    return (key && (Reflect.get(container, key) as { stateNode: ReactRoot } | null)?.stateNode) || []
  })
}

function getRouterState(): { status: string; matches: { id: string; routeId: string }[] } | undefined {
  return Reflect.get(window, '__TSR_ROUTER__')?.state
}

export function showsPendingView(): boolean {
  const state = getRouterState()
  const isLoading = state !== undefined && (state.status === 'pending' || state.matches.length === 0)
  return isLoading || findReactRoots().some(({ current }) => showsFallback(current))
}

/** Whether a layout has yet to render its outlet, as while it waits for a session. */
export function lacksInnermostRoute(): boolean {
  const state = getRouterState()
  const match = state?.matches.at(-1)
  const isMatch = ({ memoizedProps: props }: Fiber): boolean =>
    props?.routeId === match!.routeId || props?.matchId === match!.id
  return state !== undefined && (!match || !findReactRoots().some(({ current }) => hasFiber(current, isMatch)))
}
