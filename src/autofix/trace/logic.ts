// Conditions as values. A list of them means that all hold.
import { isFunction } from '../../analysis/syntax/ast.ts'
import { constantOf, operationOf, OPPOSITES, uncast } from './trace.ts'
import { FALSE, template, type Value } from './value.ts'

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
