// Whether a page shows a stand-in for its content. Neither React nor TanStack Router has a public way to tell.

export interface Fiber {
  tag: number
  stateNode: unknown
  memoizedState: unknown
  memoizedProps: { routeId?: unknown; matchId?: unknown } | null
  child: Fiber | null
  sibling: Fiber | null
}

export interface ReactRoot {
  current: Fiber
  containerInfo: Node
  pendingLanes: number
  suspendedLanes: number
}

const SUSPENSE_TAG = 13
/** The lanes below React's idle and hidden work. */
export const VISIBLE_LANES = 2 ** 27 - 1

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

/** Whether React has work that it can do and has not committed. On a busy page, one render takes many tasks. */
export function isRendering(): boolean {
  return findReactRoots().some(({ pendingLanes, suspendedLanes }) => pendingLanes & ~suspendedLanes & VISIBLE_LANES)
}

interface RouterState {
  status: string
  location: { pathname: string }
  matches: { id: string; routeId: string; pathname: string; status: string }[]
}

const getRouterState = (): RouterState | undefined => Reflect.get(window, '__TSR_ROUTER__')?.state
const normalize = ({ pathname }: { pathname: string }): string =>
  new URL(location.origin + pathname).pathname.replace(/\/+$/, '')

/** The router's own status stays pending until after the content has shown, so its matches decide. */
function isLoading({ status, location, matches }: RouterState): boolean {
  const innermost = matches.at(-1)
  const showsOldRoute = !innermost || (status === 'pending' && normalize(innermost) !== normalize(location))
  return showsOldRoute || matches.some((match) => match.status === 'pending')
}

export function showsPendingView(): boolean {
  const state = getRouterState()
  return (state !== undefined && isLoading(state)) || findReactRoots().some(({ current }) => showsFallback(current))
}

/** Whether a layout has yet to render its outlet, as while it waits for a session. */
export function lacksInnermostRoute(): boolean {
  const state = getRouterState()
  if (!state || isLoading(state)) return state !== undefined
  const { id, routeId } = state.matches.at(-1)!
  const isMatch = ({ memoizedProps: props }: Fiber): boolean => props?.routeId === routeId || props?.matchId === id
  return !findReactRoots().some(({ current }) => hasFiber(current, isMatch))
}
