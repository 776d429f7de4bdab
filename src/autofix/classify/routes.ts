// What the source says of the routes around an edit.
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getNextConfig } from '../../analysis/routes/next-project.ts'
import { findExport, getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getDescendants,
  getFunctionName,
  getName,
  getOwnNodes,
  getStringValue,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getBranchConditions } from '../../analysis/syntax/conditions.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { descend } from '../plan/conditions.ts'
import { showsProp } from '../plan/gates.ts'
import { findGuard, READS_REQUEST } from '../plan/guards.ts'
import { createScope } from '../plan/trace.ts'
import { listRenderPaths } from '../routes/find.ts'
import { listParams } from '../routes/patterns.ts'
import { resolveLoader } from '../routes/react-router.ts'
import type { Route } from '../routes/route.ts'

/** A router runs these loaders beside the route's own, so the prefetch would not wait for what they decide. */
export function findPassedGuard(tree: SourceTree, route: Route): Node | undefined {
  const beside = [
    ...(route.getParents() ?? []).flatMap(({ loaders }) => loaders),
    ...route.loaders.slice(1),
    ...(route.getInnerLoaders?.() ?? []),
  ]
  return beside.flatMap((written) => {
    const loader = route.framework === 'react-router' ? resolveLoader(tree, written) : resolveFunction(tree, written)
    return (loader ? findGuard(tree, loader) : resolveDefinition(tree, written)) ?? []
  })[0]
}

function showsOutlet(tree: SourceTree, route: Route): boolean {
  if (!route.component || getExternalName(tree, route.component) === 'Outlet') return true
  return tree
    .mentioning('Outlet')
    .flatMap(({ program }) => getDescendants(program))
    .filter((node) => node.type === 'JSXOpeningElement' && getExternalName(tree, node.name) === 'Outlet')
    .flatMap((outlet) => listRenderPaths(tree, outlet))
    .filter((path) => path.route === route)
    .map((path) => descend(createScope(tree, route), path))
    .some(({ tests, gates, isNever }) => tests.length + gates.length === 0 && !isNever)
}

/** The first layout that is not seen to render the route whenever it renders itself. */
export function findClosedLayout(tree: SourceTree, route: Route): Route | undefined {
  return route.getParents()?.find((parent) => {
    const shell = resolveFunction(tree, parent.shell)
    const prop = parent.framework === 'next-pages' ? 'Component' : 'children'
    return (parent.shell && !(shell && showsProp(shell, prop, createScope(tree, parent)))) || !showsOutlet(tree, parent)
  })
}

/** Whether Next.js builds a static shell of each route, up to the first data that it has to wait for. */
export function buildsShells(tree: SourceTree): boolean {
  const config = getNextConfig(tree)
  return getReachableCode(tree, config ? [config.program] : []).some(
    (node) =>
      node.type === 'Property' &&
      /^(cacheComponents|dynamicIO|ppr)$/.test(getName(node) ?? '') &&
      getText(node.value) !== 'false',
  )
}

/** Whether Next.js is known to render the route for each request as it is. */
export function isDynamic(tree: SourceTree, route: Route): boolean {
  if (route.framework === 'next-pages')
    return route.loader !== undefined && getFunctionName(route.loader) === 'getServerSideProps'
  const chain = [...(route.getParents() ?? []), route]
  const listSettings = (name: string): string[] =>
    chain
      .flatMap(({ site }) => findExport(tree, getFile(site), name) ?? [])
      .map((one) => resolveDefinition(tree, one))
      .map((one) => getStringValue(one) ?? getText(one))
  const modes = listSettings('dynamic')
  if (modes.includes('force-static') || modes.includes('error')) return false
  if (modes.includes('force-dynamic') || listSettings('revalidate').includes('0')) return true
  if (listParams(route).size > 0 && listSettings('generateStaticParams').length === 0) return true
  const readsRequest = (node: Node): boolean =>
    (node.type === 'AwaitExpression' && getName(node.argument) === 'searchParams') ||
    (node.type === 'CallExpression' && READS_REQUEST.test(getExternalName(tree, node.callee) ?? ''))
  return chain.some(
    ({ loader }) =>
      loader?.body &&
      getOwnNodes(loader.body).some((node) => readsRequest(node) && getBranchConditions(node).length === 0),
  )
}
