import type { QueryFacts } from '../../core/facts/collector.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { findPrefetchesUnder, isNewClient, isTypedAsClient } from '../../analysis/queries/calls.ts'
import { getAllBindings, getTopLevelBindings, type Binding } from '../../analysis/scopes/bindings.ts'
import { getExternalName, getImport } from '../../analysis/scopes/definitions.ts'
import { getCalls, getReceiver, type Node } from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import type { Read } from '../trace/reads.ts'
import type { RouteInputs } from '../trace/route.ts'
import { trace, traceBinding } from '../trace/trace.ts'
import { blocked, type Frame, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import type { LoaderEdit } from '../write/loader-edit.ts'

/** What an edit calls a client that it declares. */
export const CLIENT_NAME = 'queryClient'

export type Role = 'component' | 'loader'

/** A loader's code, and its place in the file. */
export interface NewLoader {
  /** The function alone. */
  code: string
  /** Adds the finished function to the draft. */
  insert(code: string): void
  /** The indentation of the line on which it will start. */
  indentation: string
}

/** What the fixes need to know about a route, whatever its framework. One route is always the same object. */
export interface Route extends RouteInputs {
  /** Its URL, as in `/posts/:id/:tab?/*`. Absent if the source does not say. */
  pattern?: string
  /** Whether it also renders for longer URLs. */
  isLayout: boolean
  /** The patterns of the routes inside it, where the source shows them all. */
  patternsInside?: string[]
  /** As they are written. The first loader is the one to edit, and a `shell` gets the route as its children. */
  parts: { loaders: Node[]; component?: Node; shell?: Node }
  /** The routes around it. Gives nothing if the source does not say. */
  parents(): Route[] | undefined
  /** What the advice asks for, where the framework has no word `loader`: "have `getStaticProps` prefetch". */
  action?: string
  /** The framework's own say on a prefetch that is being written: more steps, a risk, or a refusal. */
  admit?(read: Read, draft: Draft, edit: LoaderEdit, queries: QueryFacts[]): void
  /** What a new loader's client will be, where the route has no loader yet. */
  newClient?(): Value | undefined
  /** A part of the context that the router gives to every loader. */
  fromContext?(key: string): Value | undefined
  /** Rewrites a value that the loader receives in another form than components do. */
  adapt(value: Value, draft: Draft): Value | undefined
  /** The type for a parameter that the loader does not have yet, where none is inferred. */
  argumentsType?(draft: Draft): string | undefined
  newLoader(draft: Draft, write: (value: Value) => string): NewLoader
}

function holdsNewClient(tree: SourceTree, { declaration }: Binding): boolean {
  return declaration.type === 'VariableDeclarator' && isNewClient(tree, declaration.init)
}

function looksLikeClient(tree: SourceTree, binding: Binding): boolean {
  if (getImport(binding)?.specifier.startsWith('@tanstack/')) return false
  return binding.name === CLIENT_NAME || isTypedAsClient(binding) || holdsNewClient(tree, binding)
}

/** The client that the loader's own code shows: it prefetches with it, dehydrates it, or is handed it. */
export function clientInLoader(frame: Frame): Value | undefined {
  const { tree, route } = frame
  const { loader, site } = route
  const [prefetch] = findPrefetchesUnder(tree, loader)
  const dehydration = loader && getCalls(loader).find(({ callee }) => getExternalName(tree, callee) === 'dehydrate')
  const shown = dehydration?.arguments[0] ?? (prefetch && getReceiver(prefetch))
  if (shown) return trace(shown, frame)
  const from = loader ?? site
  const nearby = getAllBindings(getFile(from)).findLast(
    (binding) =>
      binding.scope.type !== 'Program' &&
      (binding.scope === loader?.body || (binding.scope.start <= from.start && binding.scope.end >= from.end)) &&
      looksLikeClient(tree, binding),
  )
  return nearby && traceBinding(nearby, frame)
}

/** The one client that the whole app shares, which only an app without a server has. */
export function sharedClient({ tree, route }: Frame): Value | undefined {
  if (route.side === 'server') return undefined
  const own = getTopLevelBindings(getFile(route.loader ?? route.site)).filter((binding) =>
    looksLikeClient(tree, binding),
  )
  const made = (): Binding[] =>
    tree
      .mentioning('new QueryClient')
      .filter(({ path }) => !/[./]server[./]/.test(path.slice(tree.root.length)))
      .flatMap(getTopLevelBindings)
      .filter((binding) => holdsNewClient(tree, binding))
  const [binding, ...others] = own.length > 0 ? own : made()
  return binding && others.length === 0 ? { kind: 'name', binding } : undefined
}

export const NO_CLIENT = blocked("is not within the loader's reach", 'QueryClient')
