// Whether a page shows a stand-in for its content. Neither React nor TanStack Router has a public way to tell.

export interface Fiber {
  tag: number
  stateNode: unknown
  memoizedState: unknown
  memoizedProps: { routeId?: unknown; matchId?: unknown } | null
  child: Fiber | null
  sibling: Fiber | null
  alternate: Fiber | null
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

function findFibers(first: Fiber | null, test: (fiber: Fiber) => boolean, found: Fiber[] = []): Fiber[] {
  for (let fiber = first; fiber; fiber = fiber.sibling) {
    if (test(fiber)) found.push(fiber)
    else findFibers(fiber.child, test, found)
  }
  return found
}

const isSuspended = ({ tag, memoizedState }: Fiber): boolean => tag === SUSPENSE_TAG && memoizedState !== null

export function showsFallback(root: Fiber): boolean {
  return findFibers(root, isSuspended).length > 0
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

/** The router's own, or a boundary that shows its fallback. */
export type PendingView = 'router' | Fiber

export function listPendingViews(): PendingView[] {
  const state = getRouterState()
  const boundaries = findReactRoots().flatMap(({ current }) => findFibers(current, isSuspended))
  return state && isLoading(state) ? ['router', ...boundaries] : boundaries
}

export const showsPendingView = (): boolean => listPendingViews().length > 0

/** React keeps two fibers for a boundary, and uses them in turn. */
export const isSameView = (one: PendingView, other: PendingView): boolean =>
  one === other || (one !== 'router' && one.alternate === other)

/** Whether a layout has yet to render its outlet, as while it waits for a session. */
export function lacksInnermostRoute(): boolean {
  const state = getRouterState()
  if (!state || isLoading(state)) return state !== undefined
  const { id, routeId } = state.matches.at(-1)!
  const isMatch = ({ memoizedProps: props }: Fiber): boolean => props?.routeId === routeId || props?.matchId === id
  return !findReactRoots().some(({ current }) => findFibers(current, isMatch).length > 0)
}
