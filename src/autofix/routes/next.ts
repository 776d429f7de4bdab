// Both of Next.js's routers. A Server Component is its own loader, and a page of the other has `get…Props`.
import { join } from 'node:path'
import { createRouteFinder } from '../../core/routes.ts'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import {
  findModule,
  getNextConfig,
  getRouteLocation,
  hasDirective,
  type RouteLocation,
} from '../../analysis/routes/next-project.ts'
import { findExport, getExternalName } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getCalleeName, getCalls, isFunction, type Fn, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, type SourceFile } from '../../analysis/syntax/source-file.ts'
import type { Role, Route } from './route.ts'

const TURNS_AWAY = /^(notFound|redirect|permanentRedirect|forbidden|unauthorized)$/

/** Groups and slots are no part of a URL. */
const toPattern = (segments: string[]): string => segments.filter((name) => !/^(\(.*\)|@.*)$/.test(name)).join('/')

function listLayouts(tree: SourceTree, { base, folders }: RouteLocation, file: SourceFile): Route[] | undefined {
  // A slot or an intercepted route shows only where a layout or the way there says so.
  if (folders.some((segment) => /^(@|\(\.+\))/.test(segment))) return undefined
  const shells = [base, ...folders.map((_, index) => join(base, ...folders.slice(0, index + 1)))].flatMap((folder) =>
    ['layout', 'template'].flatMap((name) => findModule(tree, join(folder, name)) ?? []),
  )
  const routes = shells
    .slice(0, shells.includes(file) ? shells.indexOf(file) : undefined)
    .map((one) => getFileRoute(tree, one))
  return routes.includes(undefined) ? undefined : (routes as Route[])
}

function createAppRoute(tree: SourceTree, file: SourceFile, place: RouteLocation, component: Fn): Route | undefined {
  // A component that another file declares may serve other routes too.
  if (!['page', 'layout', 'template'].includes(place.name) || getFile(component) !== file) return undefined
  const loader = hasDirective(file, 'use client') ? undefined : component
  const metadata = resolveFunction(tree, findExport(tree, file, 'generateMetadata'))
  const isGuard =
    metadata && getReachableCode(tree, [metadata]).some((node) => TURNS_AWAY.test(getCalleeName(node) ?? ''))
  return {
    framework: 'next-app',
    site: component,
    pattern: toPattern(place.folders),
    isLayout: place.name !== 'page',
    loader,
    takesInputs: true,
    loaders: [loader ?? [], isGuard ? metadata : []].flat(),
    [place.name === 'page' ? 'component' : 'shell']: component,
    getSide: () => 'server',
    getParents: () => listLayouts(tree, place, file),
  }
}

function createPagesRoute(tree: SourceTree, file: SourceFile, place: RouteLocation, component: Fn): Route | undefined {
  const isApp = place.name === '_app'
  if ((place.name.startsWith('_') && !isApp) || place.folders[0] === 'api') return undefined
  const loaders = ['getServerSideProps', 'getStaticProps'].flatMap((name) => findExport(tree, file, name) ?? [])
  const app = isApp ? undefined : findModule(tree, join(place.base, '_app'))
  return {
    framework: 'next-pages',
    site: file.program,
    pattern: toPattern(isApp || place.name === 'index' ? place.folders : [...place.folders, place.name]),
    isLayout: isApp,
    loader: resolveFunction(tree, loaders[0]),
    takesInputs: true,
    loaders,
    [isApp ? 'shell' : 'component']: component,
    getSide: () => 'server',
    getParents: () => [app && getFileRoute(tree, app)].filter((route) => route !== undefined),
  }
}

const getFileRoute = memoizePerTree((tree, file: SourceFile): Route | undefined => {
  const place = getRouteLocation(tree, file)
  const component = place && resolveFunction(tree, findExport(tree, file, 'default'))
  return component && (place.router === 'app' ? createAppRoute : createPagesRoute)(tree, file, place, component)
})

export function findNextPage(tree: SourceTree, url: string): Route | undefined {
  const page = createRouteFinder(tree.table)(url)
  const file = page && tree.file(page.file)
  return file && getFileRoute(tree, file)
}

/** A Server Component below the page that takes the state itself. */
const getInnerRoute = memoizePerTree((tree, fn: Fn): Route | undefined => {
  const takesState = getCalls(fn).some(({ callee }) => getExternalName(tree, callee) === 'dehydrate')
  if (!fn.async || !takesState || hasDirective(getFile(fn), 'use client')) return undefined
  return {
    framework: 'next-app',
    site: fn,
    isLayout: false,
    isNested: true,
    loader: fn,
    takesInputs: false,
    loaders: [fn],
    component: fn,
    getSide: () => 'server',
    getParents: () => undefined,
  }
})

/** The route whose component or loader this node is. */
export function findNextRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  if (!isFunction(node) || !getNextConfig(tree)) return undefined
  const route = getFileRoute(tree, getFile(node))
  const own = role === 'loader' ? route?.loader : (route?.component ?? route?.shell)
  return own === node ? route : route?.framework === 'next-pages' ? undefined : getInnerRoute(tree, node)
}
