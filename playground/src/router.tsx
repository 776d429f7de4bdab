import type { QueryClient } from '@tanstack/react-query'
import type { Root } from 'react-dom/client'
import { App } from './App.tsx'
import { loadRoute, pageName } from './routes.ts'

/** A small router for the links marked `data-in-browser`: it runs the page's loader here, with no page load. */
export function followLinks(root: Root, sharedClient: QueryClient): void {
  async function show(url: URL, onLoaded?: () => void): Promise<void> {
    const name = pageName(url.pathname)
    const route = (await loadRoute(name))!
    const queryClient = route.createClient?.() ?? sharedClient
    await route.loader?.(queryClient)
    onLoaded?.()
    root.render(<App key={name} name={name} route={route} queryClient={queryClient} />)
  }

  addEventListener('popstate', () => void show(new URL(location.href)))
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest<HTMLAnchorElement>('a[data-in-browser]')
    if (!link || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    void show(new URL(link.href), () => history.pushState({}, '', link.href))
  })
}
