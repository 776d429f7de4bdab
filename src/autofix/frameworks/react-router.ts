// React Router's route modules and route objects. Any module that exports a `loader` beside its page is read as one.
import { basename, extname } from 'node:path'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { isTypedAsClient } from '../../analysis/queries/calls.ts'
import { findBoundary, findSkippedBoundary } from '../../analysis/routes/hydration-boundary.ts'
import { getBinding, lookUpName } from '../../analysis/scopes/bindings.ts'
import { findExport } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getAncestors,
  getCallByArgument,
  getCalleeName,
  getEnclosingFunction,
  getName,
  getOutermostWrapper,
  getOwnAncestors,
  getProperty,
  getStringValue,
  isFunction,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { loaderData } from '../trace/route.ts'
import { ARGUMENTS, blocked, input, record, template, type Frame } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import { indentationAt } from '../write/layout.ts'
import { paramIn } from './patterns.ts'
import { doubtChildren, loadersBelow, loadersUnder } from './react-router-children.ts'
import { loaderBehind, loaderLikeItsSiblings, modelFor } from './react-router-loader.ts'
import { placementOf, type Placement } from './react-router-paths.ts'
import { CLIENT_NAME, clientInLoader, NO_CLIENT, sharedClient, type Role, type Route } from './route.ts'

const SEARCH_PARAMS = template(
  ['new URL(', { kind: 'member', object: input('request'), name: 'url' }, ').searchParams'],
  true,
)

function typeImport(draft: Draft, file: SourceFile, name: string): string {
  const specifier = file.text.includes('react-router-dom') ? 'react-router-dom' : 'react-router'
  return draft.importName(file, { specifier, name }, { isType: true })
}

function baseRoute(site: Node, loader: Fn | undefined, hasTypedParams: () => boolean, pattern: string | undefined) {
  const first = loader?.params[0] && getBinding(loader.params[0])
  const takesClient = first && (isTypedAsClient(first) || first.name === CLIENT_NAME)
  const params = input('params')
  return {
    site,
    loader,
    pattern,
    given: () => [[takesClient ? undefined : loader, (index) => (index === 0 ? ARGUMENTS : blocked('is unknown'))]],
    props: (frame) =>
      record({ params: () => params, loaderData: () => loaderData(frame) }, blocked("is one of the route's props")),
    hookValue(hook, name, frame) {
      if (takesClient) return undefined
      if (name === 'useLoaderData') return loaderData(frame)
      if (name === 'useParams') return params
      const isPlain = name === 'useSearchParams' && hook.arguments.length === 0
      return isPlain ? record({ 0: () => SEARCH_PARAMS }, blocked('sets the search params')) : undefined
    },
    typeOf(value, { tree }) {
      if (value === SEARCH_PARAMS) return 'URLSearchParams'
      if (value.kind !== 'member' || fingerprint(tree, value.object) !== fingerprint(tree, params)) return undefined
      return value.isAsserted || (hasTypedParams() && paramIn(pattern, value.name) === 'required')
        ? 'string'
        : 'string | undefined'
    },
    adapt: (value) =>
      value.kind === 'member' && value.isAsserted && !hasTypedParams()
        ? template([{ ...value, isAsserted: false }, '!'], true)
        : undefined,
  } satisfies Partial<Route>
}

/** A module's route with each of its loaders as the one to edit. A first load runs `loader`, so that comes first. */
const moduleRoutes = memoizePerTree((tree, file: SourceFile): Route[] => {
  const exported = ['loader', 'clientLoader'].flatMap((name) => {
    const written = findExport(tree, file, name)
    return written ? { name, written, fn: loaderBehind(tree, written) } : []
  })
  const placement = placementOf(tree, file)
  const orders = exported.length > 1 ? [exported, exported.toReversed()] : [exported]
  return placement || exported[0] ? orders.map((loaders) => moduleRoute(tree, file, placement, loaders)) : []
})

function parentsOf(tree: SourceTree, file: SourceFile, placement: Placement | undefined): Route[] | undefined {
  // A module that no configuration names belongs to the app's own router, or to a lazy route of unknown place.
  if (!placement) return tree.mentioning('react-router').length > 0 ? undefined : []
  const files = placement.parents && [placement.root === file ? [] : (placement.root ?? []), placement.parents].flat()
  const routes = files?.map((parent) => parent && moduleRoutes(tree, parent)[0])
  return routes?.includes(undefined) ? undefined : (routes as Route[])
}

function moduleRoute(
  tree: SourceTree,
  file: SourceFile,
  placement: Placement | undefined,
  loaders: { name: string; written: Node; fn: Fn | undefined }[],
): Route {
  const [chosen] = loaders
  const loader = chosen?.fn
  const typesPath = `./+types/${basename(file.path, extname(file.path))}`
  const usesTypegen = (): boolean => placement !== undefined && tree.mentioning('./+types/').length > 0
  const hasTypedParams = (): boolean =>
    loader?.params[0] ? getText(loader.params[0]).includes('Route.') : usesTypegen()
  return {
    ...baseRoute(file.program, loader, hasTypedParams, placement?.pattern),
    isLayout: placement?.isLayout ?? false,
    patternsInside: placement?.patternsInside,
    side: chosen?.name === 'clientLoader' ? 'browser' : placement && 'server',
    parts: {
      loaders: loaders.map(({ written }) => written),
      component: findExport(tree, file, 'default'),
      shell: placement?.root === file ? findExport(tree, file, 'Layout') : undefined,
    },
    parents: () => parentsOf(tree, file, placement),
    client: (frame) =>
      chosen ? (clientInLoader(frame) ?? sharedClient(frame) ?? NO_CLIENT) : template([CLIENT_NAME], true),
    newClient: () => (chosen ? undefined : modelFor(tree, placement?.root)?.client),
    admit({ entry }, draft) {
      doubtChildren(draft, placement?.isLayout ? loadersBelow(tree, file) : [])
      if (entry.type === 'CallExpression' && findSkippedBoundary(getEnclosingFunction(entry)))
        draft.doubt(
          "The hook runs above the page's `HydrationBoundary`, which is not always rendered, so it may fetch all the same.",
        )
    },
    argumentsType(draft) {
      if (!usesTypegen()) return typeImport(draft, file, 'LoaderFunctionArgs')
      const name =
        lookUpName('Route', file.program)?.name ??
        draft.importName(file, { specifier: typesPath, name: 'Route' }, { isType: true })
      return `${name}.${chosen?.name === 'clientLoader' ? 'ClientLoaderArgs' : 'LoaderArgs'}`
    },
    newLoader: (draft, write) =>
      chosen
        ? refuse("the route's loader is made by other code")
        : loaderLikeItsSiblings(tree, file, placement?.root, draft, write),
  }
}

const objectRoute = memoizePerTree((tree, object: NodeOfType<'ObjectExpression'>): Route => {
  const written = getProperty(object, 'loader')?.value
  const paths = [object, ...getAncestors(object)]
    .flatMap((node) => getProperty(node, 'path') ?? [])
    .map(({ value }) => getStringValue(value))
  const absolute = paths.findIndex((path) => path?.startsWith('/'))
  const known = paths.slice(0, absolute + 1)
  const file = getFile(object)
  const loader = loaderBehind(tree, written)
  return {
    ...baseRoute(
      object,
      loader,
      () => false,
      absolute < 0 || known.includes(undefined) ? undefined : known.toReversed().join('/'),
    ),
    isLayout: getProperty(object, 'children') !== undefined,
    parts: {
      loaders: [written ?? getProperty(object, 'lazy') ?? []].flat(),
      component: (getProperty(object, 'element') ?? getProperty(object, 'Component'))?.value,
    },
    parents() {
      const around = getAncestors(object).filter((node) => node.type === 'ObjectExpression')
      const list = (around.at(-1) ?? object).parent!
      const holder = getOutermostWrapper(list).parent
      const uses = holder?.type === 'VariableDeclarator' ? (getBinding(holder.id)?.references ?? []) : [list]
      const isTop =
        uses.length > 0 &&
        uses.every((use) => /^create\w+(Router|Handler)$/.test(getCalleeName(getCallByArgument(use)) ?? ''))
      return isTop ? around.map((parent) => objectRoute(tree, parent)) : undefined
    },
    client: (frame: Frame) => clientInLoader(frame) ?? sharedClient(frame) ?? NO_CLIENT,
    admit: (_, draft) => doubtChildren(draft, loadersUnder(tree, object)),
    argumentsType: (draft) =>
      loader && loader !== written ? typeImport(draft, getFile(loader), 'LoaderFunctionArgs') : undefined,
    newLoader(draft) {
      if (written || getProperty(object, 'lazy') || object.properties.some(({ type }) => type === 'SpreadElement'))
        refuse("the route's loader is made by other code")
      const index = object.properties.findLastIndex((entry) => ['id', 'path', 'index'].includes(getName(entry) ?? ''))
      return {
        code: '() => {}',
        indentation: indentationAt(file, object.start) + draft.styleOf(file).indent,
        insert: (code) => draft.addProperty(object, index + 1, `loader: ${code}`),
      }
    },
  }
})

/** Whether a module's exported function is its page, or the root's document. */
function isPageOf(tree: SourceTree, fn: Fn): boolean {
  const file = getFile(fn)
  const isExported = (name: string): boolean => resolveFunction(tree, findExport(tree, file, name)) === fn
  if (['default', 'Component', 'Page'].some(isExported)) return true
  // The document lies above any boundary that an edit could put around the page.
  return isExported('Layout') && placementOf(tree, file)?.root === file && findBoundary(fn) !== undefined
}

/** The route whose component or loader this node is. */
export function reactRouterRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  const keys = role === 'loader' ? ['loader'] : ['element', 'Component']
  const object = getOwnAncestors(node).find(
    (above) => above.type === 'Property' && keys.includes(getName(above) ?? ''),
  )?.parent
  if (object?.type === 'ObjectExpression' && ['path', 'index', 'children'].some((key) => getProperty(object, key)))
    return objectRoute(tree, object)
  if (!isFunction(node)) return undefined
  const routes = moduleRoutes(tree, getFile(node))
  return role === 'loader' ? routes.find(({ loader }) => loader === node) : isPageOf(tree, node) ? routes[0] : undefined
}
