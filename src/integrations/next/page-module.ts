import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { dirname, join } from 'pathe'
import type { Project } from './project.ts'

const OWN_DIRECTORY = dirname(fileURLToPath(import.meta.url))
const ENTRY = 'next-page.js'

/** Turbopack reads nothing outside its root, where `npm link` or pnpm's global store may put this package. */
export function providePageModule({ root, bundler }: Project): string {
  if (bundler === 'webpack' || OWN_DIRECTORY.startsWith(`${root}/`)) return join(OWN_DIRECTORY, ENTRY)
  const folder = join(root, 'node_modules/.cache/prefetch-guard')
  mkdirSync(folder, { recursive: true })
  for (const name of [ENTRY, 'panel.js']) {
    const [content, copy] = [readFileSync(join(OWN_DIRECTORY, name)), join(folder, name)]
    // Writing it again would reload the open pages.
    if (!existsSync(copy) || !content.equals(readFileSync(copy))) writeFileSync(copy, content)
  }
  return join(folder, ENTRY)
}
