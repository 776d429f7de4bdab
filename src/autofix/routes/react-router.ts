// React Router's route modules and route objects. Any module that exports a `loader` beside its page is read as one.
import { relative } from 'pathe'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { isTypedAsClient } from '../../analysis/queries/calls.ts'
import { findBoundary } from '../../analysis/routes/hydration-boundary.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { findExport, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getAncestors,
  getCallByArgument,
  getCalleeName,
  getName,
  getOutermostWrapper,
  getOwnAncestors,
  getProperty,
  getReturnValues,
  getStringValue,
  isFunction,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { getFile, type SourceFile } from '../../analysis/syntax/source-file.ts'
import type { Role, Route } from './route.ts'

/** Also sees through `const loader = (queryClient) => async ({ params }) => …`, but not into a wrapper of a function. */
export function resolveLoader(tree: SourceTree, expression: Node | undefined): Fn | undefined {
  const definition = expression && resolveDefinition(tree, expression)
  const isCall = definition?.type === 'CallExpression'
  if (isCall && definition.arguments.some((given) => resolveFunction(tree, given))) return undefined
  const fn = resolveFunction(tree, isCall ? definition.callee : definition)
  const inner = fn && resolveFunction(tree, getReturnValues(fn)[0] ?? undefined)
  return inner ?? (isCall ? undefined : fn)
}

function takesInputs(loader: Fn | undefined): boolean {
  const first = loader?.params[0] && getBinding(loader.params[0])
  return !first || !(isTypedAsClient(first) || first.name === 'queryClient')
}

const listLoaders = (tree: SourceTree, file: SourceFile | undefined): Node[] =>
  ['loader', 'clientLoader'].flatMap((name) => findExport(tree, file, name) ?? [])

/** For each page that loads this module, all of that page's modules, outermost first. */
function listChains(tree: SourceTree, { path }: SourceFile): { pattern: string; files: string[]; index: number }[] {
  const routes = tree.mentioning('@react-router/').length > 0 ? (tree.table?.routes ?? []) : []
  return routes.flatMap(({ pattern, file, modules }) => {
    const files = [...modules, file]
    const index = files.indexOf(relative(tree.root, path))
    return index < 0 ? [] : { pattern, files, index }
  })
}

function listParents(tree: SourceTree, file: SourceFile): Route[] | undefined {
  const above = listChains(tree, file).map(({ files, index }) => files.slice(0, index))
  // A module that no table names belongs to the app's own router, or to a route of unknown place.
  if (above.length === 0) return tree.mentioning('react-router').length > 0 ? undefined : []
  const routes = [...new Set(above.flat())]
    .map((path) => tree.file(path))
    .map((one) => one && listModuleRoutes(tree, one)[0])
  return routes.includes(undefined) ? undefined : (routes as Route[])
}

/** A module's route with each of its loaders as the one to edit. A first load runs `loader`, so that comes first. */
const listModuleRoutes = memoizePerTree((tree, file: SourceFile): Route[] => {
  const [written, chains] = [listLoaders(tree, file), listChains(tree, file)]
  if (chains.length === 0 && written.length === 0) return []
  const below = chains.flatMap(({ files, index }) => files.slice(index + 1))
  return (written.length > 1 ? [written, written.toReversed()] : [written]).map((loaders): Route => {
    const loader = resolveLoader(tree, loaders[0])
    const isInBrowser = loaders[0] && loaders[0] === findExport(tree, file, 'clientLoader')
    return {
      framework: 'react-router',
      site: file.program,
      pattern: chains.length === 1 && below.length === 0 ? chains[0]!.pattern : undefined,
      isLayout: below.length > 0,
      loader,
      takesInputs: takesInputs(loader),
      loaders,
      component: ['default', 'Component', 'Page'].flatMap((name) => findExport(tree, file, name) ?? [])[0],
      shell: chains[0]?.index === 0 ? findExport(tree, file, 'Layout') : undefined,
      getSide: () => (isInBrowser ? 'browser' : tree.mentioning('@react-router/').length > 0 ? 'server' : undefined),
      getParents: () => listParents(tree, file),
      getInnerLoaders: () => below.flatMap((path) => listLoaders(tree, tree.file(path))),
    }
  })
})

const getObjectRoute = memoizePerTree((tree, object: NodeOfType<'ObjectExpression'>): Route => {
  const [written, children] = ['loader', 'children'].map((name) => getProperty(object, name)?.value)
  const paths = [object, ...getAncestors(object)]
    .flatMap((node) => getProperty(node, 'path') ?? [])
    .map(({ value }) => getStringValue(value))
  const known = paths.slice(0, paths.findIndex((path) => path?.startsWith('/')) + 1)
  const hidden = getProperty(object, 'lazy') ?? object.properties.find(({ type }) => type === 'SpreadElement')
  const loader = resolveLoader(tree, written)
  return {
    framework: 'react-router',
    site: object,
    pattern: known.length === 0 || known.includes(undefined) ? undefined : known.toReversed().join('/'),
    isLayout: children !== undefined,
    loader,
    takesInputs: takesInputs(loader),
    loaders: [written ?? hidden ?? []].flat(),
    component: (getProperty(object, 'element') ?? getProperty(object, 'Component'))?.value,
    getSide: () => undefined,
    getParents() {
      const around = getAncestors(object).filter((node) => node.type === 'ObjectExpression')
      const list = (around.at(-1) ?? object).parent!
      const holder = getOutermostWrapper(list).parent
      const uses = holder?.type === 'VariableDeclarator' ? (getBinding(holder.id)?.references ?? []) : [list]
      const isTop =
        uses.length > 0 &&
        uses.every((use) => /^create\w+(Router|Handler)$/.test(getCalleeName(getCallByArgument(use)) ?? ''))
      return isTop ? around.map((parent) => getObjectRoute(tree, parent)) : undefined
    },
    getInnerLoaders: () =>
      getReachableCode(tree, children ? [children] : []).flatMap((node) =>
        node.type === 'Property' && getName(node) === 'loader' ? node.value : [],
      ),
  }
})

/** The route whose component or loader this node is. */
export function findReactRouterRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  const keys = role === 'loader' ? ['loader'] : ['element', 'Component']
  const object = getOwnAncestors(node).find(
    (above) => above.type === 'Property' && keys.includes(getName(above) ?? ''),
  )?.parent
  if (object?.type === 'ObjectExpression' && ['path', 'index', 'children'].some((key) => getProperty(object, key)))
    return getObjectRoute(tree, object)
  if (!isFunction(node)) return undefined
  return listModuleRoutes(tree, getFile(node)).find(({ loader, component, shell }) =>
    role === 'loader'
      ? loader === node
      : resolveFunction(tree, component) === node || (resolveFunction(tree, shell) === node && findBoundary(node)),
  )
}
