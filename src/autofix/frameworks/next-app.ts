// The App Router. A page, a layout, or another Server Component that dehydrates is its own loader.
import { join } from 'node:path'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { getHookName } from '../../analysis/queries/calls.ts'
import { findModule, getRouteLocation, hasDirective, type RouteLocation } from '../../analysis/routes/next-project.ts'
import { findExport } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { findUsages, resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  contains,
  getCalleeName,
  getEnclosingFunction,
  getFunctionName,
  getOwnNodes,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { descend } from '../trace/reads.ts'
import { trace } from '../trace/trace.ts'
import { ARGUMENTS, blocked } from '../trace/value.ts'
import { statementsOf } from '../write/loader-steps.ts'
import { boundaryOf, isDehydration, lastResultOf, NEW_CLIENT, newBoundaryIn, providesClient } from './next-boundary.ts'
import { hookValueIn, SEARCH_PARAMS, searchParamsIn, typeOfInput, typingInputs, type Inputs } from './next-inputs.ts'
import { isConditional, paramsIn, patternOf } from './next-paths.ts'
import {
  assertFitForServer,
  codeBehind,
  doubtStatic,
  isDynamic,
  makesDynamic,
  listValues,
  weighForNext,
} from './next-risks.ts'
import { NO_CLIENT, type Route } from './route.ts'

/** What React sends from a Server Component besides JSON. */
const CARRIED = /^(Date|Map|Set|BigInt|NaN|-?Infinity|ArrayBuffer|\w+Array)$/
const TURNS_AWAY = /^(notFound|redirect|permanentRedirect|forbidden|unauthorized)$/

interface AppRoute extends Route {
  component: Fn
  /** The routes that render around it, itself included. Gives nothing if the source does not say. */
  chain(): AppRoute[] | undefined
  hasParams: boolean
}

const componentOf = (tree: SourceTree, file: SourceFile | undefined): Fn | undefined =>
  resolveFunction(tree, findExport(tree, file, 'default'))

function admit(tree: SourceTree, route: AppRoute, inputs: Inputs): NonNullable<Route['admit']> {
  const { component } = route
  return (read, draft, edit, queries) => {
    const boundary = boundaryOf(tree, component)
    const around = boundary?.element ?? lastResultOf(component)
    if (!around || !contains(around, read.entry))
      refuse(
        boundary
          ? 'the hook renders outside the boundary that this component hydrates'
          : 'the hook does not render in the last result of the component',
      )
    const hook = getOwnNodes(component.body!).find((node) => node.type === 'CallExpression' && getHookName(node))
    if (hook && !component.async) refuse(`the component calls \`${getCalleeName(hook)}\`, and so cannot be async`)
    const values = listValues(read)
    const code = codeBehind(tree, values)
    assertFitForServer(tree, code)

    const chain = route.chain()
    if (!boundary) {
      const above = chain?.slice(0, -1).some((parent) => providesClient(tree, parent.component))
      if (!above || providesClient(tree, component))
        refuse(
          'a new boundary needs the `QueryClientProvider` of a layout above it, and the hook is not seen to use one',
        )
    }
    draft.once(`inputs ${getFile(component).path} ${component.start}`, () => {
      const last = [...(boundary ? [] : newBoundaryIn(draft, component)), typingInputs(tree, component, inputs)]
      draft.finally(() => edit.steps.push(...last))
    })

    const components = chain?.map((each) => each.component) ?? [component]
    const isBuiltAhead = !isDynamic(tree, components, chain?.some(({ hasParams }) => hasParams) ?? false)
    const cause = values.includes(SEARCH_PARAMS) ? '`searchParams`' : code.find((node) => makesDynamic(tree, node))
    if (isBuiltAhead && cause) doubtStatic(draft, cause)
    weighForNext(draft, queries, isBuiltAhead, CARRIED)
  }
}

/** Where a component takes its state. What it has checked above that, it has checked before any prefetch. */
function endOfWork(tree: SourceTree, component: Fn): number {
  const statements = statementsOf(component.body)
  const taking = statements.findLast((statement) => getOwnNodes(statement).some((node) => isDehydration(tree, node)))
  return (taking ?? statements.at(-1) ?? component).start
}

function componentRoute(
  tree: SourceTree,
  component: Fn,
  inputs: Inputs,
  own: Pick<AppRoute, 'chain' | 'pattern' | 'isLayout' | 'parts'>,
): AppRoute {
  const isClient = hasDirective(getFile(component), 'use client')
  const name = getFunctionName(component)
  const route: AppRoute = {
    ...own,
    component,
    hasParams: inputs.params.length > 0,
    site: component,
    loader: isClient ? undefined : component,
    side: 'server',
    action: isClient
      ? 'have a Server Component around it prefetch'
      : `have ${name ? `\`<${name}>\`` : 'the Server Component'} prefetch`,
    parents: () => own.chain()?.slice(0, -1),
    given: () => [[component, () => ARGUMENTS]],
    props: () => (isClient ? blocked("is one of the route's props") : ARGUMENTS),
    hookValue: (_, hook) => hookValueIn(inputs, hook),
    typeOf: (value) => typeOfInput(tree, inputs, value),
    adapt: (value, draft) => (value === SEARCH_PARAMS ? searchParamsIn(draft, component) : undefined),
    hasPassed: (check) => !isClient && contains(component, check) && check.end <= endOfWork(tree, component),
    client(frame) {
      const boundary = boundaryOf(tree, component)
      return !boundary ? NEW_CLIENT : boundary.client ? trace(boundary.client, frame) : NO_CLIENT
    },
    newLoader: () =>
      refuse("the route's own file says `'use client'`. Move its content to a component, and prefetch in what remains"),
  }
  return Object.assign(route, { admit: admit(tree, route, inputs) })
}

/** `generateMetadata` runs beside the component, so only what it does on purpose counts as a guard. */
function guardingMetadata(tree: SourceTree, file: SourceFile): Node[] {
  const exported = findExport(tree, file, 'generateMetadata')
  const code = getReachableCode(tree, [resolveFunction(tree, exported) ?? []].flat())
  return exported && code.some((node) => TURNS_AWAY.test(getCalleeName(node) ?? '')) ? [exported] : []
}

function chainOf(tree: SourceTree, { base, folders }: RouteLocation, file: SourceFile): AppRoute[] | undefined {
  const shells = [base, ...folders.map((_, index) => join(base, ...folders.slice(0, index + 1)))].flatMap((folder) =>
    ['layout', 'template'].flatMap((name) => findModule(tree, join(folder, name)) ?? []),
  )
  const files = [...shells.slice(0, shells.includes(file) ? shells.indexOf(file) : undefined), file]
  const routes = files.flatMap((each) => fileRoute(tree, each) ?? [])
  return routes.length < files.length || isConditional(folders) ? undefined : routes
}

const fileRoute = memoizePerTree((tree, file: SourceFile): AppRoute | undefined => {
  const place = getRouteLocation(tree, file)
  const isRoute = place?.router === 'app' && ['page', 'layout', 'template'].includes(place.name)
  const component = isRoute ? componentOf(tree, file) : undefined
  // A component that another file declares may serve other routes too.
  if (!place || !component || getFile(component) !== file) return undefined
  const isLayout = place.name !== 'page'
  const loaders = hasDirective(file, 'use client') ? [] : [component, ...guardingMetadata(tree, file)]
  const params = place.name === 'template' ? [] : paramsIn(place.folders)
  return componentRoute(
    tree,
    component,
    { params, hasSearch: !isLayout },
    {
      isLayout,
      pattern: patternOf(place.folders),
      parts: isLayout ? { loaders, shell: component } : { loaders, component },
      chain: () => chainOf(tree, place, file),
    },
  )
})

/** Its parents are known if one route's own component renders it, and under no condition. */
const innerRoute = memoizePerTree((tree, component: Fn): AppRoute => {
  function chain(): AppRoute[] | undefined {
    const [use, ...others] = findUsages(tree, component)
    const [element, around] = [use?.parent, use && getEnclosingFunction(use)]
    const outer = around && around !== component && others.length === 0 ? appRouteOf(tree, around) : undefined
    const isPlain =
      outer &&
      element?.type === 'JSXOpeningElement' &&
      descend(tree, { route: outer, sites: [element] }).clauses.length === 0
    const above = isPlain ? outer.chain() : undefined
    // The outer component has run to its end, so its own guards are behind this one.
    return above && [...above.slice(0, -1), { ...outer!, parts: { loaders: outer!.parts.loaders.slice(1) } }, route]
  }
  const parts = { loaders: [component], component }
  const route = componentRoute(tree, component, { params: [], hasSearch: false }, { isLayout: false, parts, chain })
  return route
})

export function appRouteOf(tree: SourceTree, fn: Fn): AppRoute | undefined {
  const file = getFile(fn)
  const route = fileRoute(tree, file)
  if (route?.component === fn) return route
  const isLoader = fn.async && !hasDirective(file, 'use client') && boundaryOf(tree, fn)?.client !== undefined
  return isLoader ? innerRoute(tree, fn) : undefined
}
