// When a hook fetches: by where it stands in the render, and by its own options.
import { contains, isFunction, nameOf, ownAncestors, unwrap, type Node } from '../../source/ast.ts'
import { optionOf } from './options.ts'
import { trace, uncast } from './trace.ts'
import { blocked, template, type Frame, type Value } from './value.ts'

const OPPOSITES: Record<string, string> = { '===': '!==', '!==': '===', '==': '!=', '!=': '==' }

export function not(condition: Value): Value {
  if (condition.kind === 'code' && condition.node.type === 'UnaryExpression' && condition.node.operator === '!')
    return trace(condition.node.argument, condition.frame)
  if (condition.kind === 'code' && condition.node.type === 'BinaryExpression' && OPPOSITES[condition.node.operator]) {
    const { left, operator, right } = condition.node
    return template([trace(left, condition.frame), ` ${OPPOSITES[operator]} `, trace(right, condition.frame)])
  }
  return template(['!', condition], true)
}

/** The test in `test ? value : skipToken`. */
function unlessSkipped(node: Node, frame: Frame): Value[] {
  if (node.type !== 'ConditionalExpression') return []
  const test = trace(node.test, frame)
  return nameOf(node.alternate) === 'skipToken' ? [test] : nameOf(node.consequent) === 'skipToken' ? [not(test)] : []
}

/** What must hold for the hook to fetch. A prefetch ignores `enabled`, so the loader has to ask for itself. */
export function conditionsOf(options: Value, frame: Frame): Value[] {
  const [enabled, queryFn] = ['enabled', 'queryFn'].map((name) => optionOf(options, name, frame))
  const skips = [queryFn, uncast(options)].flatMap((value) => {
    if (value?.kind !== 'code') return []
    const candidates = value.node.type === 'CallExpression' ? value.node.arguments : [value.node]
    return candidates.flatMap((node) => unlessSkipped(unwrap(node), value.frame))
  })
  if (enabled?.kind === 'code' && isFunction(enabled.node)) return [blocked('is a function of the query', 'enabled')]
  return enabled && enabled.kind !== 'absent' ? [enabled, ...skips] : skips
}

function exits(statement: Node): boolean {
  const last = statement.type === 'BlockStatement' ? statement.body.at(-1) : statement
  return last?.type === 'ReturnStatement' || last?.type === 'ThrowStatement'
}

/** What must hold, within its function, for this code to run. */
export function conditionsAround(site: Node, frame: Frame): Value[] {
  const all = ownAncestors(site).flatMap((node): Value[] => {
    if (node.type === 'LogicalExpression')
      return node.operator === '&&' && contains(node.right, site) ? [trace(node.left, frame)] : []
    if (node.type === 'ConditionalExpression' || node.type === 'IfStatement') {
      if (contains(node.test, site)) return []
      return [contains(node.consequent, site) ? trace(node.test, frame) : not(trace(node.test, frame))]
    }
    if (node.type !== 'BlockStatement') return []
    return node.body.flatMap((before) =>
      before.type === 'IfStatement' && before.end <= site.start && exits(before.consequent)
        ? not(trace(before.test, frame))
        : [],
    )
  })
  return all.toReversed()
}

/** Splits `a && b`, reduces `!!a` and `Boolean(a)` to `a`, and drops `true`. */
export function conjuncts(condition: Value): Value[] {
  if (constantOf(condition)?.value) return []
  if (condition.kind !== 'code') return [condition]
  const { node, frame } = condition
  const inner = (part: Node): Value[] => conjuncts(trace(part, frame))
  if (node.type === 'LogicalExpression' && node.operator === '&&') return [...inner(node.left), ...inner(node.right)]

  if (
    node.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    node.callee.name === 'Boolean' &&
    node.arguments[0]
  )
    return inner(node.arguments[0])
  const negated = node.type === 'UnaryExpression' && node.operator === '!' && unwrap(node.argument)
  return negated && negated.type === 'UnaryExpression' && negated.operator === '!'
    ? inner(negated.argument)
    : [condition]
}

/** The value of a literal, or of a test of literals. A constant prop can turn a hook's condition into one. */
export function constantOf(condition: Value): { value: unknown } | undefined {
  const value = uncast(condition)
  if (value.kind === 'absent') return { value: undefined }
  let parts = value.kind === 'template' ? value.parts : []
  if (value.kind === 'code') {
    const { node, frame } = value
    if (node.type === 'Literal') return { value: node.value }
    if (node.type === 'UnaryExpression') parts = [node.operator, trace(node.argument, frame)]
    if (node.type === 'BinaryExpression') parts = [trace(node.left, frame), node.operator, trace(node.right, frame)]
  }
  const operator = parts.find((part) => typeof part === 'string')?.trim() ?? ''
  if (operator === 'true') return { value: true }
  const [left, right] = parts.filter((part) => typeof part !== 'string').map(constantOf)
  if (left && operator === '!') return { value: !left.value }
  if (!left || !right || !OPPOSITES[operator]) return undefined
  const isSame = operator.length === 3 ? left.value === right.value : (left.value ?? null) === (right.value ?? null)
  return { value: isSame !== operator.startsWith('!') }
}
