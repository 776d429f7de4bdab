// Runs one route module with the real React and TanStack Query. The router is reduced to its order of work.
import * as query from '@tanstack/react-query'
import * as React from 'react'
import { createRoot } from 'react-dom/client'
import { transformSync } from 'rolldown/experimental'

class Boundary extends React.Component<{ children: React.ReactNode }> {
  state = { error: undefined as Error | undefined }
  static getDerivedStateFromError = (error) => ({ error })
  render = () => (this.state.error ? `thrown ${this.state.error.message}` : this.props.children)
}

/** Gives a function that loads the route for one visitor and URL, and tells all that could be seen from outside. */
export function compileRoute(source: string) {
  const { code } = transformSync('route.tsx', source.replaceAll(/^import [^]*?'$|^export /gm, ''), {
    jsx: { runtime: 'classic' },
  })
  return async ({ user, id, tab }) => {
    const requested: { name: string; by: string }[] = []
    let by = 'loader'
    let loaderData
    const queryClient = new query.QueryClient({ defaultOptions: { queries: { retry: false, staleTime: Infinity } } })
    const inputs = { context: { queryClient, user }, params: { id }, search: { tab } }
    const scope = {
      ...React,
      ...query,
      React,
      async ask(name: string) {
        requested.push({ name, by })
        if (name.includes('missing') || (name === 'me' && !user)) throw new Error(`404 ${name}`)
        return { name, isAdmin: user?.role === 'admin' }
      },
      redirect: () => new Error('redirect'),
      Feature: ({ children }) => (user ? children : null),
      createFileRoute: () => (options) => ({
        ...options,
        useParams: () => inputs.params,
        useSearch: () => inputs.search,
        useRouteContext: () => inputs.context,
        useLoaderData: () => loaderData,
      }),
    }
    const names = Object.keys(scope).filter((name) => name !== 'default' && /^\w+$/.test(name))
    const route = new Function(...names, `${code}\nreturn Route`)(...names.map((name) => scope[name]))
    try {
      loaderData = await route.loader?.({ ...inputs, deps: route.loaderDeps?.(inputs) })
    } catch (error) {
      return { requested, thrown: (error as Error).message }
    }

    by = 'hook'
    const container = document.createElement('div')
    const root = createRoot(container, { onCaughtError() {} })
    const page = React.createElement(React.Suspense, {}, React.createElement(route.component))
    const app = React.createElement(
      query.QueryClientProvider,
      { client: queryClient },
      React.createElement(Boundary, { children: page }),
    )
    await React.act(async () => root.render(app))
    for (let seen = -1; seen < requested.length;) {
      seen = requested.length
      await React.act(() => new Promise((resolve) => setImmediate(resolve)))
    }
    const text = container.textContent
    await React.act(async () => root.unmount())
    queryClient.clear()
    return { requested, returned: loaderData, text }
  }
}
