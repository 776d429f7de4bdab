// Conditions as values. A list of them means that all hold.
import { isFunction, type Node } from '../../source/ast.ts'
import { outsideName } from '../../source/definitions.ts'
import { trace, uncast } from './trace.ts'
import { FALSE, template, TRUE, type Value } from './value.ts'

const OPPOSITES: Record<string, string> = { '===': '!==', '!==': '===', '==': '!=', '!=': '==' }

/** The operator and its operands, be they the app's code or ours. */
function operationOf(value: Value): [operator?: string, left?: Value, right?: Value] {
  if (value.kind === 'template' && value.parts.length <= 3) {
    const operator = value.parts.find((part) => typeof part === 'string')?.trim()
    return [operator, ...value.parts.filter((part) => typeof part !== 'string')] as [string, Value, Value]
  }
  if (value.kind !== 'code') return []
  const { node, frame } = value
  const of = (part: Node): Value => trace(part, frame)
  if (node.type === 'UnaryExpression') return [node.operator, of(node.argument)]
  if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression')
    return [node.operator, of(node.left), of(node.right)]
  const isCast =
    node.type === 'CallExpression' && node.arguments[0] && outsideName(frame.tree, node.callee) === 'Boolean'
  return isCast ? ['Boolean', of(node.arguments[0]!)] : []
}

/** The value of a literal, or of a test of literals. A constant prop can turn a hook's condition into one. */
export function constantOf(given: Value): { value: unknown } | undefined {
  const value = uncast(given)
  if (value === TRUE || value === FALSE) return { value: value === TRUE }
  if (value.kind === 'absent') return { value: undefined }
  if (value.kind === 'code' && value.node.type === 'Literal') return { value: value.node.value }
  const [operator = '', ...operands] = operationOf(value)
  const [left, right] = operands.map((operand) => operand && constantOf(operand))
  if (left && operator === '!') return { value: !left.value }
  if (!left || !right || !OPPOSITES[operator]) return undefined
  const isSame = operator.length === 3 ? left.value === right.value : (left.value ?? null) === (right.value ?? null)
  return { value: isSame !== operator.startsWith('!') }
}

export function joined(values: Value[], operator: '&&' | '||'): Value {
  return values.reduce((left, right) => template([left, ` ${operator} `, right]))
}

/** That all the conditions of at least one of these ways hold. */
export function anyOf(ways: Value[][]): Value[] {
  const open = ways.filter((way) => !way.includes(FALSE))
  if (open.some((way) => way.length === 0)) return []
  if (open.length <= 1) return open[0] ?? [FALSE]
  return [
    joined(
      open.map((way) => joined(way, '&&')),
      '||',
    ),
  ]
}

function isAlwaysTruthy(value: Value): boolean {
  const node = value.kind === 'code' ? value.node : undefined
  return isFunction(node) || ['JSXElement', 'JSXFragment', 'ObjectExpression'].includes(node?.type ?? '')
}

/** The simplest conditions which say that a test holds, or that it does not. `FALSE` stands for one that cannot. */
export function conjuncts(test: Value, holds = true): Value[] {
  const value = uncast(test)
  if (value.kind === 'blocked' && value.asTest) return conjuncts(value.asTest, holds)
  const constant = isAlwaysTruthy(value) ? { value: true } : constantOf(value)
  if (constant) return Boolean(constant.value) === holds ? [] : [FALSE]
  const [operator = '', left, right] = operationOf(value)
  if (operator === '!' || operator === 'Boolean') return conjuncts(left!, holds !== (operator === '!'))
  if (operator === '&&' || operator === '||') {
    const sides = [conjuncts(left!, holds), conjuncts(right!, holds)]
    return holds === (operator === '&&') ? sides.flat() : anyOf(sides)
  }
  if (holds) return [value]
  return [OPPOSITES[operator] ? template([left!, ` ${OPPOSITES[operator]} `, right!]) : template(['!', value], true)]
}
