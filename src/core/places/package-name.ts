import { normalize } from 'pathe'

const INSTALLED = /.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)\//
/** Vite names a pre-bundled entry after its import, with `_` for `/`. A shared chunk's name ends in a hash, with capitals. */
const PREBUNDLED = /\/node_modules\/\..*\/deps(?:_\w+)?\/(@[a-z\d.-]+_)?([a-z\d.-]+)(?:_[\w.-]+)?\.js(?:\?|$)/

/** The package that a file's path or URL belongs to, where its name tells. */
export function getPackageName(file: string): string | undefined {
  const path = normalize(file)
  const [, scope = '', name] = PREBUNDLED.exec(path) ?? []
  return name ? scope.replace('_', '/') + name : INSTALLED.exec(path)?.[1]
}
