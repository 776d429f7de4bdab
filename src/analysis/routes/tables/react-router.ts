import { join } from 'pathe'
import type { Route } from '../../../core/routes.ts'
import type { SourceTree } from '../../modules/source-tree.ts'
import { getBinding, lookUpName } from '../../scopes/bindings.ts'
import { findExport, getImport } from '../../scopes/definitions.ts'
import { getDescendants, getProperty, getStringValue, type Node } from '../../syntax/ast.ts'
import { getText, parseSource } from '../../syntax/source-file.ts'
import { joinNested } from './table.ts'

const getField = (entry: Node, name: string): string | undefined => getStringValue(getProperty(entry, name)?.value)

/** `code` is the module `virtual:react-router/server-build`. With `ssr: false` it imports no route, and `findFile` tells. */
export function readServerBuild(
  tree: SourceTree,
  code: string,
  findFile: (id: string) => string,
): { basename: string; routes: Route[] } {
  const program = parseSource('server-build.mjs', Buffer.from(code))!.program
  const entries = getDescendants(program).filter((node) => getProperty(node, 'module') && getField(node, 'id'))
  const byId = new Map(entries.map((entry) => [getField(entry, 'id'), entry]))
  const getChain = (entry: Node | undefined): Node[] =>
    entry ? [...getChain(byId.get(getField(entry, 'parentId'))), entry] : []
  function getPath(entry: Node): string {
    const specifier = getImport(getBinding(getProperty(entry, 'module')!.value))?.specifier
    if (specifier === undefined) return findFile(getField(entry, 'id')!)
    return specifier.startsWith('/@fs/') ? specifier.slice('/@fs'.length) : join(tree.root, specifier)
  }

  const routes = entries.flatMap((entry) => {
    const file = getPath(entry)
    const source = tree.file(file)
    const hasUrl = getField(entry, 'path') || getText(getProperty(entry, 'index')!.value) === 'true'
    // A resource route has no component.
    if (!hasUrl || (source && !findExport(tree, source, 'default'))) return []
    const chain = getChain(entry)
    return { pattern: joinNested(chain.map((each) => getField(each, 'path'))), file, modules: chain.map(getPath) }
  })
  const declaration = lookUpName('basename', program)?.declaration
  return { basename: (declaration?.type === 'VariableDeclarator' && getStringValue(declaration.init)) || '/', routes }
}
