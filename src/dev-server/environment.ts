import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { normalizePath, type ResolvedConfig } from 'vite'

/** Where this package's bundles are. They all sit side by side. */
export const OWN_DIRECTORY = normalizePath(dirname(fileURLToPath(import.meta.url)))

// `process.env.VITEST` would also hold for a real dev server that a test starts.
export function isVitest({ plugins }: Pick<ResolvedConfig, 'plugins'>): boolean {
  return plugins.some(({ name }) => name === 'vitest' || name.startsWith('vitest:'))
}
