// The exports that tell whether a test loads a page.
import { isTestPath } from '../core/places/paths.ts'

const TANSTACK_ROUTER = String.raw`@tanstack/(?:react|solid)-router`
const REACT_ROUTER = String.raw`react-router(?:[/-]dom)?`
export const MENTIONS_ROUTER = new RegExp(`["'](?:${TANSTACK_ROUTER}|${REACT_ROUTER})["']`)

export const HYDRATING_EXPORTS = ['hydrate', 'useHydrate', 'Hydrate', 'HydrationBoundary']

const TEST_PACKAGE = /^(?:vitest|@testing-library\/|@storybook\/)/

/** `path` is from the project's root. */
export function isTestCode(path: string, specifiers: string[]): boolean {
  return isTestPath(path) || specifiers.some((name) => TEST_PACKAGE.test(name))
}

/** A route that test code makes is no page of the app, so there `createRoute` is left alone. */
export function getRouterExports(specifier: string, inTestCode: boolean): string[] {
  if (!MENTIONS_ROUTER.test(`"${specifier}"`)) return []
  if (specifier.startsWith('@tanstack/')) return inTestCode ? ['RouterProvider'] : ['RouterProvider', 'createRoute']
  return specifier.endsWith('/dom') ? ['RouterProvider'] : ['RouterProvider', 'createRoutesStub', 'MemoryRouter']
}
