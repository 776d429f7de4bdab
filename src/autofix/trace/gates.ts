// Follows an element to its function's result. Whatever it is handed to on the way may be a gate.
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getCalleeName,
  getEnclosingFunction,
  getName,
  getOutermostWrapper,
  unwrap,
  type Call,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { clausesAround, eitherOf, stopsIn, unknownClause, type Clause } from './clauses.ts'
import { constantOf, propsOf, trace } from './trace.ts'
import { ABSENT, entering, type Frame, type Value } from './value.ts'

/** The components of packages that are known to render their children. */
const ALWAYS_RENDERS = /^(Fragment|StrictMode|Suspense|Hydrate|(Hydration|Catch|\w*Error\w*)Boundary)$|Provider$/
const ELEMENT_MAKERS = new Set<string | undefined>(['jsx', 'jsxs', 'jsxDEV', 'createElement'])
const GATE = 'may not render what it is given'

/** Gives nothing for a use that does not show the element, such as a test of it. */
type Way = Clause[] | undefined

function isErrorBoundary(definition: Node): boolean {
  const members = definition.type === 'ClassDeclaration' ? definition.body.body : []
  return members.some(
    (one) => 'key' in one && /^(getDerivedStateFromError|componentDidCatch)$/.test(getName(one.key) ?? ''),
  )
}

export function alwaysRenders(tag: Node, frame: Frame): boolean {
  const { tree } = frame
  const binding = getBinding(tag)
  if (tag.type === 'JSXIdentifier' && /^[a-z]/.test(tag.name)) return true
  // `<Tag>`, where a prop says which of the page's own elements that is.
  const local = binding && binding.scope.type !== 'Program' ? binding.id : tag
  if (typeof constantOf(trace(local, frame))?.value === 'string') return true
  const isProvider = 'object' in tag && 'property' in tag && getName(tag.property) === 'Provider'
  const definition = resolveDefinition(tree, isProvider ? tag.object : tag)
  if (definition.type === 'CallExpression' && getExternalName(tree, definition.callee) === 'createContext') return true
  return isErrorBoundary(definition) || ALWAYS_RENDERS.test(getExternalName(tree, tag) ?? '')
}

/** When a component renders one of its props. */
export function clausesWithin(tag: Node, props: Value, prop: string, frame: Frame): Clause[] {
  if (prop === 'children' && alwaysRenders(tag, frame)) return []
  const fn = resolveFunction(frame.tree, tag)
  if (!fn?.params[0] || frame.given.size > 24) return [unknownClause(tag, GATE)]
  const inner = entering(frame, fn, (index) => (index === 0 ? props : ABSENT))
  const ways = waysFrom(fn.params[0], fn, inner, prop)
  return ways.length === 0 ? [unknownClause(tag, GATE)] : [...stopsIn(fn, inner), ...eitherOf(ways, tag)]
}

/** The ways in which what a pattern takes is shown. With `field`, it takes an object that holds the element there. */
function waysFrom(pattern: Node, owner: Fn | undefined, frame: Frame, field?: string): Clause[][] {
  if (pattern.type === 'AssignmentPattern') return waysFrom(pattern.left, owner, frame, field)
  if (pattern.type === 'ObjectPattern' && field) {
    const entry = pattern.properties.find((one) => getName(one) === field || one.type === 'RestElement')
    if (entry?.type === 'RestElement') return waysFrom(entry.argument, owner, frame, field)
    return entry ? waysFrom(entry.value, owner, frame) : []
  }
  const binding = getBinding(pattern)
  if (!binding || binding.writes.length > 0) return [[unknownClause(pattern, GATE)]]
  return binding.references.flatMap((use) => {
    const way =
      getEnclosingFunction(use) === owner ? wayOf(use, frame, field) : [unknownClause(use, 'is used in a callback')]
    return way ? [[...clausesAround(use, frame), ...way]] : []
  })
}

function through(element: NodeOfType<'JSXElement'>, prop: string, frame: Frame): Way {
  const { openingElement: opening } = element
  const outer = wayOf(element, frame)
  return outer && [...outer, ...clausesWithin(opening.name, propsOf(opening, frame), prop, frame)]
}

function throughCall(call: Call, node: Node, frame: Frame, field: string | undefined): Way {
  const [tag, props] = call.arguments
  const isElement = ELEMENT_MAKERS.has(getExternalName(frame.tree, call.callee)) && tag && props && node !== tag
  if (!isElement) return [unknownClause(call, GATE)]
  const outer = wayOf(call, frame)
  return outer && [...outer, ...clausesWithin(tag, trace(props, frame), field ?? 'children', frame)]
}

function wayOf(value: Node, frame: Frame, field?: string): Way {
  const node = getOutermostWrapper(value)
  const parent = node.parent!
  const onward = (to: Node | null | undefined, within = field): Way => wayOf(to!, frame, within)
  switch (parent.type) {
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return field ? [unknownClause(node, GATE)] : []
    case 'JSXElement':
      return through(parent, 'children', frame)
    case 'JSXAttribute':
      return through(parent.parent!.parent as NodeOfType<'JSXElement'>, getName(parent.name) ?? '', frame)
    case 'JSXSpreadAttribute':
      return field ? through(parent.parent!.parent as NodeOfType<'JSXElement'>, field, frame) : undefined
    case 'JSXFragment':
    case 'JSXExpressionContainer':
    case 'ArrayExpression':
      return onward(parent)
    case 'SpreadElement':
      return onward(parent.parent)
    case 'ConditionalExpression':
      return parent.test === node ? undefined : onward(parent)
    case 'LogicalExpression':
      return parent.left === node && parent.operator === '&&' ? undefined : onward(parent)
    case 'IfStatement':
    case 'UnaryExpression':
    case 'BinaryExpression':
    case 'ExpressionStatement':
      return undefined
    case 'Property':
      if (parent.parent === unwrap(frame.route.site) || !getEnclosingFunction(parent))
        return getName(parent) === 'element' ? [] : [unknownClause(parent, GATE)]
      return field ? [unknownClause(parent, GATE)] : onward(parent.parent, getName(parent) ?? '?')
    case 'MemberExpression':
      if (!field || getName(parent) === undefined || getCalleeName(parent.parent)) return [unknownClause(parent, GATE)]
      return getName(parent) === field ? wayOf(parent, frame) : undefined
    case 'CallExpression':
      return throughCall(parent, node, frame, field)
    case 'VariableDeclarator': {
      const ways = waysFrom(parent.id, getEnclosingFunction(parent), frame, field)
      return ways.length > 0 ? eitherOf(ways, parent.id) : undefined
    }
    default:
      return [unknownClause(parent, GATE)]
  }
}

/** When an element, or what holds one, ends up in the result of its function. */
export function clausesToShow(element: Node, frame: Frame): Clause[] {
  return wayOf(element, frame) ?? [unknownClause(element, 'is not seen to be rendered')]
}
