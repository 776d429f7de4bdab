import { createFileRoute, createRootRoute, createRoute, redirect } from '@tanstack/react-router'
import { News, query, Stock } from './pages.tsx'

export const root = createRootRoute()
const route = (path, options) => createRoute({ getParentRoute: () => root, path, ...options })
const loadNews = (id) => (match) => match.context.client.prefetchQuery(query('news', id))

export const routeTree = root.addChildren([
  route('/', { loader: loadNews(1), component: News, staleTime: Infinity }),
  route('/misspelt', { loader: loadNews('1'), component: News }),
  route('/stock', { component: Stock }),
  route('/inventory', { beforeLoad: () => redirect({ to: '/stock', throw: true }) }),
  // As the generated route tree places a file's route.
  createFileRoute('/file')({ component: Stock }).update({ id: '/file', path: '/file', getParentRoute: () => root }),
])
