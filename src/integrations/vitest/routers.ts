// What a test's router tells of its first page. Nothing here imports a router.
import type { Client } from '../../runtime/probe/library.ts'

interface TanStackRouter {
  options: { context?: object }
  state: { matches: { routeId: string }[] }
  routesById: Record<string, { options: { id?: string; path?: string } } | undefined>
  subscribe(type: string, listener: (event: { hrefChanged?: boolean }) => void): () => void
}

interface ReactRouter {
  state: {
    initialized: boolean
    location: { key: string }
    navigation: { state: string }
    matches: { route: { loader?: unknown } }[]
  }
  subscribe(listener: (...args: unknown[]) => void): () => void
}

export type Router = TanStackRouter | ReactRouter

export interface RouterListener {
  /** The first page's loaders have ended, and it is about to render. */
  onLoad(): void
  /** A navigation began after the first page had shown. */
  onNavigate(): void
}

export interface RouterWatch {
  /** Whether the first page is a route of the app. */
  isOnAppRoute(): boolean
  /** The clients that the router hands to its loaders, where that can be told. */
  getClients(): Client[]
  stop(): void
}

/** The code-based routes that the app's own modules made. */
export const appRoutes = new WeakSet<object>()

export function isRouter(value: unknown): value is Router {
  return typeof Object(value).subscribe === 'function' && Array.isArray(Object(value).state?.matches)
}

function watchTanStackRouter(router: TanStackRouter, { onLoad, onNavigate }: RouterListener): RouterWatch {
  let hasShown = false
  let wasOnAppRoute: boolean | undefined
  function isOnAppRoute(): boolean {
    const route = router.routesById[router.state.matches.at(-1)?.routeId ?? '']
    // Only a generated file route has both an id and a path.
    return route !== undefined && (appRoutes.has(route) || Boolean(route.options.id && route.options.path))
  }
  const stops = [
    router.subscribe('onLoad', () => hasShown || onLoad()),
    // A router that was loaded before its render sends only the second.
    ...['onResolved', 'onRendered'].map((type) => router.subscribe(type, () => (hasShown = true))),
    router.subscribe('onBeforeNavigate', ({ hrefChanged = true }) => {
      if (!hasShown || !hrefChanged) return
      wasOnAppRoute ??= isOnAppRoute()
      onNavigate()
    }),
  ]
  return {
    isOnAppRoute: () => wasOnAppRoute ?? isOnAppRoute(),
    getClients: () => Object.values(router.options.context ?? {}).filter((value) => value?.getQueryCache),
    stop: () => stops.forEach((stop) => stop()),
  }
}

function watchReactRouter(router: ReactRouter, { onLoad, onNavigate }: RouterListener): RouterWatch {
  const { subscribe } = router
  let first: ReactRouter['state'] | undefined
  let isStopped = false
  function update(): void {
    const { state } = router
    const isIdle = state.navigation.state === 'idle'
    if (isStopped || !state.initialized) return
    if (first && (!isIdle || state.location.key !== first.location.key)) onNavigate()
    if (first || !isIdle) return
    first = state
    onLoad()
  }
  // The router keeps its first update for its first subscriber, so this joins the provider's subscription.
  router.subscribe = (listener) =>
    subscribe((...args) => {
      update()
      listener(...args)
    })
  update()
  return {
    isOnAppRoute: () => (first ?? router.state).matches.some(({ route }) => route.loader),
    getClients: () => [],
    stop() {
      isStopped = true
      router.subscribe = subscribe
    },
  }
}

export function watchRouter(router: Router, listener: RouterListener): RouterWatch {
  return 'routesById' in router ? watchTanStackRouter(router, listener) : watchReactRouter(router, listener)
}
