import type { Range } from '../../analysis/file-edit.ts'
import { skipSteps } from '../../analysis/promises/walk.ts'
import { isPromiseAll } from '../../analysis/queries/calls.ts'
import {
  getCalleeName,
  getName,
  getOutermostWrapper,
  isFunction,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { removeFromList } from './lists.ts'
import { getCode, getIndentation, indent, removeWithComments, replace } from './ranges.ts'

const ENTANGLED = 'the call is part of a larger expression'

function emptyLoader(loader: Fn): Range {
  const { parent } = getOutermostWrapper(loader)
  if (parent?.type === 'Property')
    return removeFromList(getName(parent) === 'handler' ? parent.parent!.parent! : parent)
  const body = loader.body!
  return replace(
    {
      start: body.type === 'BlockStatement' ? body.start : getFile(loader).text.lastIndexOf('=>', body.start) + 3,
      end: loader.end,
    },
    '{}',
  )
}

function removeStatement(statement: Node): Range {
  const block = statement.parent!
  if (block.type === 'IfStatement' && !block.alternate) return removeStatement(block)
  if (block.type !== 'BlockStatement') refuse(ENTANGLED)
  if (block.body.length > 1) return removeWithComments(statement)
  if (isFunction(block.parent)) return emptyLoader(block.parent)
  return block.parent?.type === 'IfStatement' && !block.parent.alternate
    ? removeStatement(block.parent)
    : refuse(ENTANGLED)
}

function removeElement(element: Node, list: NodeOfType<'ArrayExpression'>): Range {
  const join = list.parent
  if (!isPromiseAll(join)) refuse(ENTANGLED)
  const [only, ...more] = list.elements.filter((other) => other !== element)
  if (!only) return removePromise(join)
  if (skipSteps(join, ({ kind }) => kind === 'await').kind !== 'discard')
    refuse("the list's results are used by their place in it")
  const hasComments = getFile(list).comments.some(({ start, end }) => start > list.start && end < list.end)
  const isAlone = more.length === 0 && only.type === 'CallExpression' && getCalleeName(join) === 'all' && !hasComments
  return isAlone ? replace(join, indent(getCode(only), getIndentation(join))) : removeFromList(element)
}

/** The call, with what is there only for its sake. */
export function removePromise(promise: Node): Range {
  const { value, node: parent } = skipSteps(
    promise,
    ({ kind, node }) =>
      kind === 'method' ||
      kind === 'await' ||
      node.type === 'UnaryExpression' ||
      (kind === 'branch' && node.type === 'LogicalExpression'),
  )
  if (parent.type === 'ArrayExpression' && getOutermostWrapper(value).parent === parent)
    return removeElement(getOutermostWrapper(value), parent)
  if (parent.type === 'ArrowFunctionExpression') return emptyLoader(parent)
  const isLast = parent.type === 'ReturnStatement' && isFunction(parent.parent?.parent)
  return parent.type === 'ExpressionStatement' || isLast ? removeStatement(parent) : refuse(ENTANGLED)
}
