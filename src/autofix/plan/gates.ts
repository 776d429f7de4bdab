// What may keep a component from showing an element, or from finishing its render.
import { getCallEffects } from '../../analysis/effects/side-effects.ts'
import { getHookName, isQueryHook } from '../../analysis/queries/calls.ts'
import { getChain, isDropped, listPrefetches } from '../../analysis/queries/prefetches.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getEnclosingFunction,
  getName,
  getOutermostWrapper,
  getOwnAncestors,
  getOwnNodes,
  type Call,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { getBranchConditions, getConditions } from '../../analysis/syntax/conditions.ts'
import { getText } from '../../analysis/syntax/source-file.ts'
import { getPackageName, mayReject } from './guards.ts'
import { identifyQuery } from './options.ts'
import { createScope, trace, traceArguments } from './trace.ts'
import { enter, type Scope } from './value.ts'

/** The components of packages that are known to render their children. */
const ALWAYS_RENDERS =
  /^(Fragment|StrictMode|Suspense|Hydrate(Client)?|(Hydration|Catch|\w*Error\w*)Boundary)$|Provider$/
const MAX_DEPTH = 8

/** The expressions that hold one of a component's props, alone or among the others. */
function listPropUses({ params: [props] }: Fn, name: string): Node[] {
  const entry =
    props?.type === 'ObjectPattern' &&
    props.properties.find((one) => getName(one) === name || one.type === 'RestElement')
  if (entry && entry.type === 'Property') return getBinding(entry.value)?.references ?? []
  const all = entry ? entry.argument : props
  return ((all && getBinding(all)?.references) || []).flatMap((use) =>
    use.parent?.type === 'JSXSpreadAttribute' ? use : getName(use.parent) === name ? use.parent! : [],
  )
}

/** Whether a component shows one of its props whenever it renders. */
export function showsProp(fn: Fn, name: string, scope: Scope, depth = MAX_DEPTH): boolean {
  const isShown = (use: Node): boolean => {
    const shown = use.parent?.type === 'JSXOpeningElement' ? use.parent.parent! : use
    return getEnclosingFunction(use) === fn && getConditions(use).length === 0 && !findGate(shown, scope, depth - 1)
  }
  return depth > 0 && listPropUses(fn, name).some(isShown) && !findStop(fn, scope)
}

function alwaysRenders(tag: Node, scope: Scope, depth: number): boolean {
  const { tree } = scope
  if (tag.type === 'JSXIdentifier' && /^[a-z]/.test(tag.name)) return true
  const fn = resolveFunction(tree, tag)
  if (fn) return showsProp(fn, 'children', scope, depth)
  const definition = resolveDefinition(tree, tag)
  if (definition.type === 'CallExpression') return getExternalName(tree, definition.callee) === 'createContext'
  if (definition.type === 'ClassDeclaration')
    return /getDerivedStateFromError|componentDidCatch/.test(getText(definition))
  return ALWAYS_RENDERS.test(getPackageName(tree, tag))
}

/** The first thing between an element and its function's result that is not known to pass it on. Tests aside. */
export function findGate(element: Node, scope: Scope, depth = MAX_DEPTH): Node | undefined {
  const node = getOutermostWrapper(element)
  const parent = node.parent!
  const isSpread = parent.type === 'JSXSpreadAttribute'
  const holder = isSpread ? (parent.parent!.parent as NodeOfType<'JSXElement'>) : parent
  switch (holder.type) {
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return undefined
    case 'JSXElement': {
      const { name } = holder.openingElement
      return alwaysRenders(name, scope, depth) && !(isSpread && holder.children.length > 0)
        ? findGate(holder, scope, depth)
        : name
    }
    case 'ConditionalExpression':
    case 'LogicalExpression':
      return ('test' in holder ? holder.test : holder.left) === node ? holder : findGate(holder, scope, depth)
    case 'JSXFragment':
    case 'JSXExpressionContainer':
      return findGate(holder, scope, depth)
    default:
      return holder.type === 'Property' && holder.parent === scope.route.site ? undefined : holder
  }
}

/** A suspense hook stops the render if its query fails. The loader may have stopped for that, or start the two side by side. */
function isCoveredByLoader(hook: Call, scope: Scope, isBesideSuspense: boolean): boolean {
  const { tree, route } = scope
  const wanted = identifyQuery(tree, traceArguments(hook, scope)(0))
  return listPrefetches(tree, route.loader?.body).some(({ call, options }) => {
    if (!options || identifyQuery(tree, trace(options, createScope(tree, route))) !== wanted) return false
    const isCertain =
      getBranchConditions(call).length === 0 && !getOwnAncestors(call).some(({ type }) => type === 'TryStatement')
    return isBesideSuspense || (isCertain && !isDropped(call) && mayReject(tree, getChain(call)))
  })
}

/** The first thing in a component or a hook that may stop the render. */
export function findStop(
  fn: Fn,
  scope: Scope,
  counts: (node: Node) => boolean = () => true,
  suspends = false,
): Node | undefined {
  const { tree } = scope
  const nodes = fn.body ? getOwnNodes(fn.body) : []
  return nodes.filter(counts).find((node) => {
    if (node.type === 'ThrowStatement') return true
    if (node.type !== 'CallExpression' || getOwnAncestors(node).some(({ type }) => type === 'ThrowStatement'))
      return false
    const hook = getHookName(node)
    const custom = hook && !isQueryHook(tree, node) && resolveFunction(tree, node.callee)
    if (custom)
      return (
        !scope.given.has(custom) &&
        findStop(custom, enter(scope, custom, traceArguments(node, scope)), undefined, suspends)
      )
    if (hook) return hook.includes('Suspense') && !isCoveredByLoader(node, scope, suspends)
    // What is called for no result is called for what it does, as `assertAdmin(user)` is.
    const effects = getCallEffects(tree, node)
    const isCheck = getOutermostWrapper(node).parent?.type === 'ExpressionStatement'
    return effects.throws === 'yes'
      ? !getOwnAncestors(node).some(({ type }) => type === 'JSXAttribute')
      : effects.throws === 'unknown' && isCheck
  })
}
