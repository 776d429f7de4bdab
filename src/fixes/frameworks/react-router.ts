// React Router's route modules and route objects. Any module that exports a `loader` beside its page is read as one.
import { basename, extname } from 'node:path'
import {
  ancestors,
  calleeName,
  callTaking,
  functionAround,
  wrapped,
  isFunction,
  nameOf,
  ownAncestors,
  propertyOf,
  stringValue,
  type Fn,
  type Node,
  type NodeOf,
} from '../../source/ast.ts'
import { boundaryIn, skippedBoundaryIn } from '../../source/boundaries.ts'
import { isTypedAsClient } from '../../source/calls.ts'
import { exportOf } from '../../source/definitions.ts'
import { bindingOf, lookUp } from '../../source/scope.ts'
import { fileOf, textOf, type SourceFile } from '../../source/source-file.ts'
import { perTree, type SourceTree } from '../../source/source-tree.ts'
import { functionBehind } from '../../source/usages.ts'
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
  const first = loader?.params[0] && bindingOf(loader.params[0])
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
const moduleRoutes = perTree((tree, file: SourceFile): Route[] => {
  const exported = ['loader', 'clientLoader'].flatMap((name) => {
    const written = exportOf(tree, file, name)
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
    loader?.params[0] ? textOf(loader.params[0]).includes('Route.') : usesTypegen()
  return {
    ...baseRoute(file.program, loader, hasTypedParams, placement?.pattern),
    isLayout: placement?.isLayout ?? false,
    patternsInside: placement?.patternsInside,
    side: chosen?.name === 'clientLoader' ? 'browser' : placement && 'server',
    parts: {
      loaders: loaders.map(({ written }) => written),
      component: exportOf(tree, file, 'default'),
      shell: placement?.root === file ? exportOf(tree, file, 'Layout') : undefined,
    },
    parents: () => parentsOf(tree, file, placement),
    client: (frame) =>
      chosen ? (clientInLoader(frame) ?? sharedClient(frame) ?? NO_CLIENT) : template([CLIENT_NAME], true),
    newClient: () => (chosen ? undefined : modelFor(tree, placement?.root)?.client),
    admit({ entry }, draft) {
      doubtChildren(draft, placement?.isLayout ? loadersBelow(tree, file) : [])
      if (entry.type === 'CallExpression' && skippedBoundaryIn(functionAround(entry)))
        draft.doubt(
          "The hook runs above the page's `HydrationBoundary`, which is not always rendered, so it may fetch all the same.",
        )
    },
    argumentsType(draft) {
      if (!usesTypegen()) return typeImport(draft, file, 'LoaderFunctionArgs')
      const name =
        lookUp('Route', file.program)?.name ??
        draft.importName(file, { specifier: typesPath, name: 'Route' }, { isType: true })
      return `${name}.${chosen?.name === 'clientLoader' ? 'ClientLoaderArgs' : 'LoaderArgs'}`
    },
    newLoader: (draft, write) =>
      chosen
        ? refuse("the route's loader is made by other code")
        : loaderLikeItsSiblings(tree, file, placement?.root, draft, write),
  }
}

const objectRoute = perTree((tree, object: NodeOf<'ObjectExpression'>): Route => {
  const written = propertyOf(object, 'loader')?.value
  const paths = [object, ...ancestors(object)]
    .flatMap((node) => propertyOf(node, 'path') ?? [])
    .map(({ value }) => stringValue(value))
  const absolute = paths.findIndex((path) => path?.startsWith('/'))
  const known = paths.slice(0, absolute + 1)
  const file = fileOf(object)
  const loader = loaderBehind(tree, written)
  return {
    ...baseRoute(
      object,
      loader,
      () => false,
      absolute < 0 || known.includes(undefined) ? undefined : known.toReversed().join('/'),
    ),
    isLayout: propertyOf(object, 'children') !== undefined,
    parts: {
      loaders: [written ?? propertyOf(object, 'lazy') ?? []].flat(),
      component: (propertyOf(object, 'element') ?? propertyOf(object, 'Component'))?.value,
    },
    parents() {
      const around = ancestors(object).filter((node) => node.type === 'ObjectExpression')
      const list = (around.at(-1) ?? object).parent!
      const holder = wrapped(list).parent
      const uses = holder?.type === 'VariableDeclarator' ? (bindingOf(holder.id)?.references ?? []) : [list]
      const isTop =
        uses.length > 0 && uses.every((use) => /^create\w+(Router|Handler)$/.test(calleeName(callTaking(use)) ?? ''))
      return isTop ? around.map((parent) => objectRoute(tree, parent)) : undefined
    },
    client: (frame: Frame) => clientInLoader(frame) ?? sharedClient(frame) ?? NO_CLIENT,
    admit: (_, draft) => doubtChildren(draft, loadersUnder(tree, object)),
    argumentsType: (draft) =>
      loader && loader !== written ? typeImport(draft, fileOf(loader), 'LoaderFunctionArgs') : undefined,
    newLoader(draft) {
      if (written || propertyOf(object, 'lazy') || object.properties.some(({ type }) => type === 'SpreadElement'))
        refuse("the route's loader is made by other code")
      const index = object.properties.findLastIndex((entry) => ['id', 'path', 'index'].includes(nameOf(entry) ?? ''))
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
  const file = fileOf(fn)
  const isExported = (name: string): boolean => functionBehind(tree, exportOf(tree, file, name)) === fn
  if (['default', 'Component', 'Page'].some(isExported)) return true
  // The document lies above any boundary that an edit could put around the page.
  return isExported('Layout') && placementOf(tree, file)?.root === file && boundaryIn(fn) !== undefined
}

/** The route whose component or loader this node is. */
export function reactRouterRoute(tree: SourceTree, node: Node, role: Role): Route | undefined {
  const keys = role === 'loader' ? ['loader'] : ['element', 'Component']
  const object = ownAncestors(node).find(
    (above) => above.type === 'Property' && keys.includes(nameOf(above) ?? ''),
  )?.parent
  if (object?.type === 'ObjectExpression' && ['path', 'index', 'children'].some((key) => propertyOf(object, key)))
    return objectRoute(tree, object)
  if (!isFunction(node)) return undefined
  const routes = moduleRoutes(tree, fileOf(node))
  return role === 'loader' ? routes.find(({ loader }) => loader === node) : isPageOf(tree, node) ? routes[0] : undefined
}
