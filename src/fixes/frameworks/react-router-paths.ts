// Where React Router's framework mode says which module serves which URL.
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path'
import { ancestors, calleeName, descendants, stringValue, type Node } from '../../source/ast.ts'
import type { SourceFile } from '../../source/source-file.ts'
import type { SourceTree } from '../../source/source-tree.ts'

export interface Placement {
  pattern?: string
  isLayout: boolean
  /** The app's `root` module. */
  root?: SourceFile
}

function pathsAround(entry: Node): (string | undefined)[] {
  return [entry, ...ancestors(entry)]
    .flatMap((node) =>
      node.type === 'CallExpression' && ['route', 'prefix'].includes(calleeName(node) ?? '')
        ? [stringValue(node.arguments[0])]
        : [],
    )
    .toReversed()
}

function inConfig(config: SourceFile, file: SourceFile): Placement | undefined {
  const entries = descendants(config.program).filter(
    (node) =>
      node.type === 'Literal' &&
      typeof node.value === 'string' &&
      resolve(dirname(config.path), node.value) === file.path,
  )
  const call = entries[0]?.parent
  if (call?.type !== 'CallExpression') return undefined
  const paths = pathsAround(call)
  const isKnown = entries.length === 1 && !paths.includes(undefined)
  return { pattern: isKnown ? paths.join('/') : undefined, isLayout: call.arguments.at(-1)?.type === 'ArrayExpression' }
}

/** The naming convention of `flatRoutes`. */
function byName(name: string): Placement {
  const segments = name.split('.').flatMap((part) => {
    if (part.startsWith('_')) return []
    const bare = part.replace(/^\(|\)$|_$/g, '')
    return (bare === '$' ? '*' : bare.replace(/^\$/, ':')) + (part.startsWith('(') ? '?' : '')
  })
  return { pattern: segments.join('/'), isLayout: !name.endsWith('_index') }
}

/** Gives nothing for a file that is no route module of such an app. */
export function placementOf(tree: SourceTree, file: SourceFile): Placement | undefined {
  for (const config of tree
    .mentioning('@react-router/')
    .filter(({ path }) => basename(path, extname(path)) === 'routes')) {
    const app = dirname(config.path)
    const root = tree.file(join(app, 'root.tsx')) ?? tree.file(join(app, 'root.jsx'))
    const [folder, entry, inner, ...deeper] = relative(app, file.path).slice(0, -extname(file.path).length).split(sep)
    const isFlat = folder === 'routes' && entry && deeper.length === 0 && (inner === undefined || inner === 'route')
    let placement = file === root ? { pattern: '', isLayout: true } : inConfig(config, file)
    if (isFlat) placement ??= config.text.includes('flatRoutes') ? byName(entry) : { isLayout: false }
    if (placement) return { ...placement, root }
  }
  return undefined
}
