// Under what conditions code runs, within its function.
import {
  contains,
  getAncestors,
  getOwnAncestors,
  getOwnNodes,
  isFunction,
  isLoop,
  type Node,
  type NodeOfType,
} from './ast.ts'

export interface Condition {
  /** The statement or operator that decides. */
  by: Node
  /** Absent where it is not known what decides. */
  test?: Node
  /** What the test has to be, if not truthy: equal to one of these, or nullish. */
  is?: Node[] | 'nullish'
  holds: boolean
}

function createUnknownCondition(by: Node): Condition[] {
  return [{ by, holds: true }]
}

/** Whether some way through the statement skips what follows it. */
function mayExit(statement: Node): boolean {
  if (statement.type === 'FunctionDeclaration') return false
  return getOwnNodes(statement).some((node) => {
    if (node.type !== 'BreakStatement' && node.type !== 'ContinueStatement')
      return node.type === 'ReturnStatement' || node.type === 'ThrowStatement'
    const target = getAncestors(node).find(
      (above) => isLoop(above) || (above.type === 'SwitchStatement' && node.type === 'BreakStatement'),
    )
    return node.label !== null || !target || !contains(statement, target)
  })
}

function alwaysExits(statement: Node | null | undefined): boolean {
  if (statement?.type === 'BlockStatement') return statement.body.some(alwaysExits)
  if (statement?.type === 'IfStatement') return alwaysExits(statement.consequent) && alwaysExits(statement.alternate)
  return ['ReturnStatement', 'ThrowStatement', 'BreakStatement', 'ContinueStatement'].includes(statement?.type ?? '')
}

/** What must hold for the code after this statement to run. */
function getConditionsToPass(by: Node | null): Condition[] {
  if (!by || !mayExit(by)) return []
  if (by.type === 'BlockStatement') return by.body.flatMap(getConditionsToPass)
  if (by.type === 'IfStatement') {
    const { test, consequent, alternate } = by
    if (alwaysExits(consequent)) return [{ by, test, holds: false }, ...getConditionsToPass(alternate)]
    if (alwaysExits(alternate)) return [{ by, test, holds: true }, ...getConditionsToPass(consequent)]
  }
  return createUnknownCondition(by)
}

function getCaseConditions(branch: NodeOfType<'SwitchCase'>): Condition[] {
  const by = branch.parent as NodeOfType<'SwitchStatement'>
  const before = by.cases.slice(0, by.cases.indexOf(branch))
  const entries = [...before.slice(before.findLastIndex(({ consequent }) => consequent.some(alwaysExits)) + 1), branch]
  const isPlain = by.cases.every(({ test }) => !test || ['Literal', 'MemberExpression'].includes(test.type))
  if (!isPlain || entries.slice(0, -1).some(({ consequent }) => consequent.some(mayExit)))
    return createUnknownCondition(by)
  const holds = entries.every(({ test }) => test)
  const is = by.cases.flatMap((one) => (entries.includes(one) === holds && one.test) || [])
  return is.length > 0 ? [{ by, test: by.discriminant, is, holds }] : []
}

function getChildConditions(child: Node, by: Node): Condition[] {
  const passing = (statements: Node[]): Condition[] =>
    statements.slice(0, Math.max(statements.indexOf(child), 0)).flatMap(getConditionsToPass)
  switch (by.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return child === by.test ? [] : [{ by, test: by.test, holds: child === by.consequent }]
    case 'LogicalExpression':
      if (child === by.left) return []
      return [{ by, test: by.left, holds: by.operator !== '||', is: by.operator === '??' ? 'nullish' : undefined }]
    case 'SwitchCase':
      return [...getCaseConditions(by), ...passing(by.consequent)]
    case 'BlockStatement':
      return passing(by.body)
    case 'CatchClause':
    case 'AssignmentPattern':
      return createUnknownCondition(by)
    case 'AssignmentExpression':
      return ['&&=', '||=', '??='].includes(by.operator) ? createUnknownCondition(by) : []
    case 'CallExpression':
      return child !== by.callee && !isFunction(child) && by.parent?.type === 'ChainExpression'
        ? createUnknownCondition(by)
        : []
    default:
      return isLoop(by) && !('right' in by && child === by.right) ? createUnknownCondition(by) : []
  }
}

/** In the order in which they are tested. With none, the code runs whenever its function does and nothing throws. */
export function getConditions(node: Node): Condition[] {
  const path = [node, ...getOwnAncestors(node)]
  return path
    .slice(1)
    .map((by, index) => getChildConditions(path[index]!, by))
    .toReversed()
    .flat()
}

/** The conditions of the branches that hold the node, without those of early exits. */
export function getBranchConditions(node: Node): Condition[] {
  return getConditions(node).filter(({ by }) => contains(by, node))
}
