import { createMemoryHistory, createRootRoute, createRoute, createRouter } from '@tanstack/react-router'

export function createRouterAround(component) {
  const root = createRootRoute()
  const routeTree = root.addChildren([createRoute({ getParentRoute: () => root, path: '/', component })])
  return createRouter({ routeTree, history: createMemoryHistory() })
}
