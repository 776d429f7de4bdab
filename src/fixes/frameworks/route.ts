import {
  descendants,
  nameOf,
  receiverOf,
  returnedBy,
  calleeName,
  type Call,
  type Fn,
  type Node,
} from '../../source/ast.ts'
import { isPrefetchCall } from '../../source/calls.ts'
import { importOf } from '../../source/definitions.ts'
import { allBindings, topLevelBindings, type Binding } from '../../source/scope.ts'
import { fileOf, textOf } from '../../source/source-file.ts'
import type { SourceTree } from '../../source/source-tree.ts'
import { awaited, trace, traceBinding } from '../trace/trace.ts'
import { blocked, type Frame, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'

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

/** What the fixes need to know about a route, whatever its framework. */
export interface Route {
  /** The route's definition. A new loader sees the names that are in scope here. */
  site: Node
  /** Its URL, as in `/posts/:id/:tab?/*`. Absent if the source does not say. */
  pattern?: string
  /** Whether it also renders for longer URLs. */
  isLayout: boolean
  loader?: Fn
  /** The functions of the route, and what the router passes to each. */
  given(frame: Frame): [Fn | undefined, (index: number) => Value][]
  props(frame: Frame): Value
  client(frame: Frame): Value
  /** A part of the context that the router gives to every loader. */
  fromContext?(key: string): Value | undefined
  /** What one of the router's hooks gives. */
  hookValue(hook: Call, name: string, frame: Frame): Value | undefined
  /** The type of a route param or a search param, as a component sees it. */
  typeOf(value: Value, frame: Frame): string | undefined
  /** Rewrites a value that the loader receives in another form than components do. */
  adapt(value: Value, draft: Draft): Value | undefined
  /** The type for a parameter that the loader does not have yet, where none is inferred. */
  argumentsType?(draft: Draft): string | undefined
  newLoader(draft: Draft, write: (value: Value) => string): NewLoader
}

export function frameOf(tree: SourceTree, route: Route): Frame {
  const given = new Map<Fn, (index: number) => Value>()
  const frame = { tree, route, given }
  for (const [fn, argument] of route.given(frame)) if (fn) given.set(fn, argument)
  return frame
}

export function loaderData(frame: Frame): Value {
  const { loader } = frame.route
  const [result, ...others] = loader ? returnedBy(loader) : []
  if (!result || others.length > 0) return blocked('is loader data, which the loader does not return in one place')
  return awaited(result, frame)
}

export function isTypedAsClient({ id }: Binding): boolean {
  const annotation = 'typeAnnotation' in id && id.typeAnnotation
  return annotation ? textOf(annotation).endsWith('QueryClient') : false
}

export function isNewClient(node: Node | null | undefined): boolean {
  return node?.type === 'NewExpression' && nameOf(node.callee) === 'QueryClient'
}

function looksLikeClient(binding: Binding): boolean {
  const { declaration, name } = binding
  if (importOf(binding)?.specifier.startsWith('@tanstack/')) return false
  return (
    name === 'queryClient' ||
    isTypedAsClient(binding) ||
    (declaration.type === 'VariableDeclarator' && isNewClient(declaration.init))
  )
}

/** The client that the loader's own code shows: it prefetches with it, dehydrates it, or is handed it. */
export function clientInLoader(frame: Frame): Value | undefined {
  const { loader, site } = frame.route
  const nodes = loader ? descendants(loader) : []
  const prefetch = nodes.find(isPrefetchCall)
  const dehydration = nodes.find((node): node is Call => calleeName(node) === 'dehydrate')
  const shown = dehydration?.arguments[0] ?? (prefetch && receiverOf(prefetch))
  if (shown) return trace(shown, frame)
  const from = loader ?? site
  const nearby = allBindings(fileOf(from)).findLast(
    (binding) =>
      binding.scope.type !== 'Program' &&
      (binding.scope === loader?.body || (binding.scope.start <= from.start && binding.scope.end >= from.end)) &&
      looksLikeClient(binding),
  )
  return nearby && traceBinding(nearby, frame)
}

/** The one client that the whole app shares, which only an app without a server has. */
export function sharedClient({ tree, route }: Frame): Value | undefined {
  const own = topLevelBindings(fileOf(route.loader ?? route.site)).filter(looksLikeClient)
  const made = (): Binding[] =>
    tree
      .mentioning('new QueryClient')
      .flatMap(topLevelBindings)
      .filter(({ declaration }) => declaration.type === 'VariableDeclarator' && isNewClient(declaration.init))
  const [binding, ...others] = own.length > 0 ? own : made()
  return binding && others.length === 0 ? { kind: 'name', binding } : undefined
}

export const NO_CLIENT = blocked("is not within the loader's reach", 'QueryClient')
