import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The names that the nearest package with any dependencies lists. */
export function listDependencies(directory: string): string[] {
  const path = join(directory, 'package.json')
  const manifest = existsSync(path) ? JSON.parse(new TextDecoder().decode(readFileSync(path))) : {}
  const names = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies, ...manifest.peerDependencies })
  return names.length > 0 || dirname(directory) === directory ? names : listDependencies(dirname(directory))
}
