// Where React Router's framework mode says which module serves which URL.
import { existsSync } from 'node:fs'
import { basename, dirname, extname, join, resolve } from 'node:path'
import { relative } from 'pathe'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import {
  getAncestors,
  getCalleeName,
  getDescendants,
  getStringValue,
  type Call,
  type Node,
} from '../../analysis/syntax/ast.ts'
import type { SourceFile } from '../../analysis/syntax/source-file.ts'

export interface Placement {
  pattern?: string
  isLayout: boolean
  patternsInside?: string[]
  /** The app's `root` module. */
  root?: SourceFile
  /** The modules of the routes around it, without the root. Absent if the source does not say. */
  parents?: (SourceFile | undefined)[]
}

const EXTENSIONS = ['.tsx', '.ts', '.jsx', '.js']

function pathsAround(entry: Node): (string | undefined)[] {
  return [entry, ...getAncestors(entry)]
    .flatMap((node) =>
      node.type === 'CallExpression' && ['route', 'prefix'].includes(getCalleeName(node) ?? '')
        ? [getStringValue(node.arguments[0])]
        : [],
    )
    .toReversed()
}

/** The patterns of the routes in a list. Gives nothing unless all are written out there. */
function patternsIn(list: Node | undefined): string[] | undefined {
  if (list?.type !== 'ArrayExpression') return undefined
  const patterns = list.elements.flatMap((element) => {
    const entry = element?.type === 'SpreadElement' ? element.argument : element
    const [kind, paths] = [getCalleeName(entry), entry ? pathsAround(entry) : []]
    if (entry?.type !== 'CallExpression' || paths.includes(undefined)) return undefined
    const last = entry.arguments.at(-1)
    if (kind === 'layout' || kind === 'prefix') return patternsIn(last)
    if (kind !== 'route' && kind !== 'index') return undefined
    return paths.join('/') + (kind === 'route' && entry.arguments.length > 2 ? '/*' : '')
  })
  return patterns.includes(undefined) ? undefined : (patterns as string[])
}

function inConfig(tree: SourceTree, config: SourceFile, file: SourceFile): Placement | undefined {
  const entries = getDescendants(config.program).filter(
    (node) =>
      node.type === 'Literal' &&
      typeof node.value === 'string' &&
      resolve(dirname(config.path), node.value) === file.path,
  )
  const call = entries[0]?.parent
  if (call?.type !== 'CallExpression') return undefined
  const paths = pathsAround(call)
  const isKnown = entries.length === 1 && !paths.includes(undefined)
  const around = getAncestors(call).filter(
    (node): node is Call => node.type === 'CallExpression' && getCalleeName(node) !== 'prefix',
  )
  const moduleOf = (entry: Call): SourceFile | undefined =>
    tree.file(
      resolve(dirname(config.path), getStringValue(entry.arguments[getCalleeName(entry) === 'route' ? 1 : 0]) ?? ''),
    )
  // Routes that are kept in a constant can be put anywhere.
  const isInPlace = entries.length === 1 && getAncestors(call).some(({ type }) => type === 'ExportDefaultDeclaration')
  return {
    parents: isInPlace ? around.map(moduleOf) : undefined,
    pattern: isKnown ? paths.join('/') : undefined,
    patternsInside:
      isKnown && isInPlace && getCalleeName(call) === 'layout' ? patternsIn(call.arguments.at(-1)) : undefined,
    isLayout: call.arguments.at(-1)?.type === 'ArrayExpression',
  }
}

/** The naming convention of `flatRoutes`. */
function byName(tree: SourceTree, folder: string, name: string): Placement {
  const parents = name.split('.').flatMap((_, end, parts) => {
    const stem = join(folder, parts.slice(0, end).join('.'))
    const paths =
      end === 0
        ? []
        : [stem, join(stem, 'route'), join(stem, 'index')].flatMap((one) =>
            EXTENSIONS.map((extension) => one + extension),
          )
    return paths.filter((path) => existsSync(path)).map((path) => tree.file(path))
  })
  const segments = name.split('.').flatMap((part) => {
    if (part.startsWith('_')) return []
    const bare = part.replace(/^\(|\)$|_$/g, '')
    return (bare === '$' ? '*' : bare.replace(/^\$/, ':')) + (part.startsWith('(') ? '?' : '')
  })
  return { parents, pattern: segments.join('/'), isLayout: !name.endsWith('_index') }
}

/** Gives nothing for a file that is no route module of such an app. */
export function findPlacement(tree: SourceTree, file: SourceFile): Placement | undefined {
  for (const config of tree
    .mentioning('@react-router/')
    .filter(({ path }) => basename(path, extname(path)) === 'routes')) {
    const app = dirname(config.path)
    const root = tree.file(join(app, 'root.tsx')) ?? tree.file(join(app, 'root.jsx'))
    const [folder, entry, inner, ...deeper] = relative(app, file.path).slice(0, -extname(file.path).length).split('/')
    const isFlat =
      folder === 'routes' &&
      entry &&
      deeper.length === 0 &&
      (inner === undefined || inner === 'route' || inner === 'index')
    let placement = file === root ? { pattern: '', isLayout: true, parents: [] } : inConfig(tree, config, file)
    if (isFlat)
      placement ??= config.text.includes('flatRoutes') ? byName(tree, join(app, 'routes'), entry) : { isLayout: false }
    if (placement) return { ...placement, root }
  }
  return undefined
}
