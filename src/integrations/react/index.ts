import type { PrefetchWarningsOptions } from './types.ts'
import { watchInBrowser } from './watch-in-browser.ts'

export type { PrefetchWarningsOptions } from './types.ts'

/**
 * Prints the page's missing, unused, mismatched and refetched queries to the console, for apps without Vite.
 * Call it once, high in the tree. It does nothing on the server or in a production build.
 */
export function usePrefetchWarnings(options: PrefetchWarningsOptions): void {
  // In render and not in an effect, which would run only after the children had started to fetch.
  if (process.env.NODE_ENV !== 'production' && typeof document === 'object') watchInBrowser(options)
}
