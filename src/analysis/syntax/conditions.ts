// Under what conditions code runs, within its function.
import { contains, getAncestors, getOwnAncestors, getOwnNodes, isFunction, isLoop, type Node } from './ast.ts'

export interface Condition {
  /** The statement or operator that decides. */
  by: Node
  /** Absent where it is not known what decides. */
  test?: Node
  /** The test is compared with a case or with nullish, and `holds` says nothing of its truth. */
  isCompared?: boolean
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

function getChildConditions(child: Node, by: Node): Condition[] {
  const passing = (statements: Node[]): Condition[] =>
    statements.slice(0, Math.max(statements.indexOf(child), 0)).flatMap(getConditionsToPass)
  switch (by.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return child === by.test ? [] : [{ by, test: by.test, holds: child === by.consequent }]
    case 'LogicalExpression':
      if (child === by.left) return []
      return [{ by, test: by.left, holds: by.operator !== '||', isCompared: by.operator === '??' }]
    case 'SwitchCase':
      return passing(by.consequent)
    case 'SwitchStatement':
      return child === by.discriminant ? [] : [{ by, test: by.discriminant, isCompared: true, holds: true }]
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
