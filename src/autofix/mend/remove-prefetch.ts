import type { QueryKey } from '../../core/events.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getResultUse } from '../../analysis/promises/result-use.ts'
import { skipSteps } from '../../analysis/promises/walk.ts'
import { getHookName, isPromiseAll, looksLikePrefetch } from '../../analysis/queries/calls.ts'
import { findChoosingCall } from '../../analysis/queries/helpers.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { findUsages, resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getAncestors,
  getCallByArgument,
  getCalleeName,
  getDescendants,
  getEnclosingFunction,
  getName,
  getOutermostWrapper,
  getOwnAncestors,
  isFunction,
  isLoop,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { routesLoadedBy } from '../frameworks/index.ts'
import type { Route } from '../frameworks/route.ts'
import { listRenderPaths } from '../frameworks/sightings.ts'
import { refuse } from '../refusal.ts'
import { mayHaveKey } from '../trace/keys.ts'
import { frameOf } from '../trace/route.ts'
import { argumentsOf } from '../trace/trace.ts'
import type { Draft } from '../write/draft.ts'
import { codeOf, indent, indentationOf, removing, replacing, type Splice } from '../write/layout.ts'
import { removeFromList } from '../write/lists.ts'
import { quote } from '../write/quote.ts'
import { guardsIn } from '../write/statements.ts'
import { checkDropped } from './cache-readers.ts'
import type { Mender } from './mender.ts'
import { findCalls } from './wanted.ts'
import { ownerOf, placeOf, createReader } from './wording.ts'

const ENTANGLED = 'the call is part of a larger expression'

/** A hook with the same options that this route, or one above or below it, can render at another time. */
function laterReader(tree: SourceTree, call: Call, route: Route, key: QueryKey | undefined): Node | undefined {
  const first = call.arguments[0] && unwrap(call.arguments[0])
  const options =
    first?.type === 'ObjectExpression'
      ? first.properties.find((entry) => entry.type === 'SpreadElement')?.argument
      : first
  const maker = options?.type === 'CallExpression' ? resolveFunction(tree, options.callee) : undefined
  const name = options?.type === 'CallExpression' ? options.callee : options
  const spelled = name && getText(name)
  const usages = maker
    ? findUsages(tree, maker)
    : (spelled ? tree.mentioning(spelled) : []).flatMap(({ program }) =>
        getDescendants(program).filter((node) => node.type === name!.type && getText(node) === spelled),
      )
  const frame = frameOf(tree, route)
  const sharesPage = (other: Route): boolean =>
    [route, ...(route.parents() ?? [])].includes(other) ||
    (route.isLayout &&
      route.pattern !== undefined &&
      `${other.pattern}/`.startsWith(route.pattern && `${route.pattern}/`))
  return usages
    .flatMap((usage) => getAncestors(usage).find((node) => node.type === 'CallExpression' && getHookName(node)) ?? [])
    .filter((hook) => !key || mayHaveKey(argumentsOf(hook as Call, frame)(0), key, frame))
    .find((hook) => {
      const sightings = listRenderPaths(tree, hook)
      // A component that is picked from a table at run time leads to no route, and so may be on this one.
      return sightings.length === 0 || sightings.some((sighting) => sharesPage(sighting.route))
    })
}

function removingLoader(loader: Fn): Splice[] {
  const { parent } = getOutermostWrapper(loader)
  if (parent?.type === 'Property')
    return [removeFromList(getName(parent) === 'handler' ? parent.parent!.parent! : parent)]
  const arrow =
    loader.body!.type === 'BlockStatement'
      ? loader.body!.start
      : getFile(loader).text.lastIndexOf('=>', loader.body!.start) + 3
  return [replacing({ start: arrow, end: loader.end }, '{}')]
}

function removingStatement(statement: Node): Splice[] {
  const block = statement.parent!
  if (block.type === 'IfStatement' && !block.alternate) return removingStatement(block)
  if (block.type !== 'BlockStatement') refuse(ENTANGLED)
  if (block.body.length > 1) return [removing(statement)]
  if (isFunction(block.parent)) return removingLoader(block.parent)
  const isSoleBranch =
    block.parent?.type === 'TryStatement'
      ? !block.parent.finalizer
      : block.parent?.type === 'IfStatement' && !block.parent.alternate
  return isSoleBranch ? removingStatement(block.parent!) : refuse(ENTANGLED)
}

function removingElement(element: Node, list: Node & { type: 'ArrayExpression' }): Splice[] {
  const join = list.parent
  if (!isPromiseAll(join)) refuse(ENTANGLED)
  const index = (list.elements as Node[]).indexOf(element)
  const rest = list.elements.filter((other) => other !== element)
  if (rest.length === 0) return removingPromise(join)
  const holder = join.parent?.type === 'AwaitExpression' ? join.parent.parent! : join.parent!
  const pattern = holder.type === 'VariableDeclarator' ? holder.id : undefined
  if (pattern && pattern.type !== 'ArrayPattern') refuse(ENTANGLED)
  const names = (pattern?.elements ?? []).filter((_, at) => at !== index).map((name) => (name ? getText(name) : ''))
  const hasComments = getFile(list).comments.some(({ start, end }) => start > list.start && end < list.end)
  const [only] = rest
  if (
    rest.length === 1 &&
    only?.type === 'CallExpression' &&
    getCalleeName(join) === 'all' &&
    !hasComments &&
    (!pattern || names[0])
  )
    return [
      ...(pattern ? [replacing(pattern, names[0]!)] : []),
      replacing(join, indent(codeOf(only), indentationOf(join))),
    ]
  return [...(pattern ? [replacing(pattern, `[${names.join(', ')}]`)] : []), removeFromList(element)]
}

function removingPromise(promise: Node): Splice[] {
  const { value, node: parent } = skipSteps(
    promise,
    ({ kind, node }) =>
      kind === 'method' ||
      kind === 'await' ||
      node.type === 'UnaryExpression' ||
      (kind === 'branch' && node.type === 'LogicalExpression'),
  )
  if (parent.type === 'ArrayExpression' && getOutermostWrapper(value).parent === parent)
    return removingElement(getOutermostWrapper(value), parent)
  if (parent.type === 'ArrowFunctionExpression') return removingLoader(parent)
  if (parent.type === 'ExpressionStatement') return removingStatement(parent)
  if (parent.type === 'ReturnStatement' && isFunction(parent.parent?.parent)) return removingStatement(parent)
  const binding = parent.type === 'VariableDeclarator' && getBinding(parent.id)
  if (!binding || parent.parent?.type !== 'VariableDeclaration' || parent.parent.declarations.length > 1)
    refuse(ENTANGLED)
  return [...removingStatement(parent.parent), ...binding.references.flatMap(removingPromise)]
}

function remove(draft: Draft, call: Call, callers: Node[], key: QueryKey | undefined): void {
  const { tree } = draft
  const fn = getEnclosingFunction(call)
  if (getOwnAncestors(call).some(isLoop) || (fn && getCalleeName(getCallByArgument(fn)) === 'map'))
    refuse('the same call prefetches other queries too')
  const [route, ...others] = fn ? routesLoadedBy(tree, fn) : []
  if (!route || others.length > 0) refuse('the call is not in the loader of one route, so other pages may need it')
  if (getResultUse(tree, [call, ...callers]) !== 'unused') refuse('its result may be used')
  const reader = laterReader(tree, call, route, key)
  if (reader) refuse(`${ownerOf(reader) ?? 'a hook'} can read it, though it did not in this load`)
  const splices = removingPromise(call)
  checkDropped(draft, call, route, key)
  // The tests and handlers around the call go with it.
  const isRemoved = (node: Node): boolean =>
    splices.some(({ start, end, text }) => start <= node.start && node.end <= end && !text.includes(getText(node)))
  const lost = guardsIn(tree, fn!).find(isRemoved)
  if (lost) draft.doubt(`${quote(lost)} would go too, and it may do more than fetch.`)
  draft.tidy(getFile(call))
  draft.splice(getFile(call), ...splices)
}

export const removePrefetch: Mender = (subject) => {
  const calls = findCalls(subject)
  if (!calls[0] || !looksLikePrefetch(calls[0]) || subject.finding.cause) return undefined
  const { call, options } = createReader(subject.tree, calls)
  const callers = calls.slice(calls.indexOf(call) + 1)
  return {
    advice: [
      `In ${placeOf(subject.tree, call)}, remove the prefetch of ${options}.`,
      "If a later interaction reads it, keep it and add `meta: { prefetchGuard: 'ignore' }`.",
    ],
    write(draft) {
      const given = findChoosingCall(subject.tree, calls).options
      const { arguments: all } = call as Call
      const isForOne =
        all.length === 1 && all[0] === given && ['CallExpression', 'ObjectExpression'].includes(given!.type)
      if (call !== calls[0] && !isForOne) refuse('the helper is given more than this query')
      remove(draft, call as Call, callers, subject.queries[0]?.key)
    },
  }
}
