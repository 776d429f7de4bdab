// Wraps the exports by which a test hydrates a state or renders a router.
import { appRoutes, isRouter } from './routers.ts'
import type { TaskRecording } from './task-recording.ts'

type Callable = (...args: unknown[]) => unknown

/** React and Solid give a component its props first, and Svelte second. */
function findProp(args: unknown[], name: string): unknown {
  return args.map((props) => Object(props)[name]).find((value) => value != null)
}

/** Returns a function that wraps an export. A proxy keeps its name, and one for each keeps its identity. */
export function createExportWrapper(
  getRecording: () => TaskRecording | undefined,
): (name: string, original: Callable) => Callable {
  const proxies = new WeakMap<Callable, Callable>()
  const noteState = (state: unknown): void => void (state != null && getRecording()?.noteHydration())
  const noteRouter = (router: unknown): void => void (isRouter(router) && getRecording()?.noteRouter(router))

  function call(name: string, args: unknown[], run: () => unknown): unknown {
    if (name === 'hydrate' || name === 'useHydrate') noteState(args[name === 'hydrate' ? 1 : 0])
    if (name === 'Hydrate' || name === 'HydrationBoundary') noteState(findProp(args, 'state'))
    if (name === 'RouterProvider') noteRouter(findProp(args, 'router'))
    const result = run()
    const { props } = Object(result)
    if (name === 'createRoute') appRoutes.add(Object(result))
    if (name === 'MemoryRouter' && /PUSH|REPLACE/.test(props?.navigationType)) getRecording()?.endLoad()
    // The stub is a component that makes its router, and renders a provider inside a context.
    if (name === 'RoutesStub') noteRouter(props?.children?.props?.router)
    return name === 'createRoutesStub' ? wrap('RoutesStub', result as Callable) : result
  }

  function wrap(name: string, original: Callable): Callable {
    if (!proxies.has(original)) {
      const apply = (_: Callable, self: unknown, args: unknown[]): unknown =>
        call(name, args, () => original.apply(self, args))
      proxies.set(original, new Proxy(original, { apply }))
    }
    return proxies.get(original)!
  }
  return wrap
}
