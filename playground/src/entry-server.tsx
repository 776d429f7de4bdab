import { defaultShouldDehydrateQuery, dehydrate } from '@tanstack/react-query'
import { renderToString } from 'react-dom/server'
import { prerender } from 'react-dom/static'
import { App } from './App.tsx'
import { clientFor, loadRoute, pageName } from './routes.ts'

export async function render(
  url: URL,
  cookie?: string,
): Promise<{ html: string; state: string; headers?: object } | undefined> {
  const name = pageName(url.pathname)
  const route = await loadRoute(name)
  if (!route) return undefined
  const queryClient = clientFor(route)
  await route.loader?.(queryClient, cookie)
  if (route.suspends) await prerender(<App name={name} route={route} queryClient={queryClient} />)

  const state = dehydrate(queryClient, {
    shouldDehydrateQuery: (query) => route.streams || defaultShouldDehydrateQuery(query),
  })
  const html = renderToString(<App name={name} route={route} queryClient={queryClient} state={state} />)
  // A framework would stream each promise's result. Here they follow the HTML.
  const queries = await Promise.all(state.queries.map(async (query) => ({ ...query, promise: await query.promise })))
  return { html, state: JSON.stringify({ ...state, queries }), headers: route.headers }
}
