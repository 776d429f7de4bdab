// Puts a new prefetch at the end of a loader's work, beside the prefetches there that cannot throw.
import { isPromiseAll } from '../../analysis/queries/calls.ts'
import { normalizeCode } from '../../analysis/queries/identity.ts'
import { isDehydration, listPrefetches } from '../../analysis/queries/prefetches.ts'
import { lookUpName } from '../../analysis/scopes/bindings.ts'
import { getCalleeName, getOwnNodes, unwrap, type Fn, type Node } from '../../analysis/syntax/ast.ts'
import { getFile } from '../../analysis/syntax/source-file.ts'
import { findEnd, findLastBlock, listGuards, mayReject } from '../plan/guards.ts'
import { refuse } from '../refusal.ts'
import type { Draft } from './draft.ts'
import {
  endWithComment,
  getCode,
  getIndentation,
  indent,
  insert,
  insertItem,
  replace,
  startWithComments,
} from './ranges.ts'
import type { Style } from './style.ts'

export interface NewCall {
  code: string
  /** What must hold for it to be made. */
  tests: string[]
}

export interface NewCode {
  /** Statements that go ahead of the calls. */
  setup: string[]
  calls: NewCall[]
  /** `await `, `void ` or nothing. */
  prefix: string
}

const joinOperands = (all: string[]): string =>
  all.map((one) => (/\|\||\?[? ]/.test(one) ? `(${one})` : one)).join(' && ')
const toElement = ({ code, tests }: NewCall): string => (tests.length > 0 ? `${joinOperands(tests)} && ${code}` : code)

export const hasAwait = (code: string): boolean => /\bawait /.test(code)

export function formatBlock(statements: string[], style: Style): string {
  return `{${indent(`\n${statements.join('\n')}`, style.indent)}\n}`
}

function formatJoin(elements: string[], style: Style): string {
  return `await Promise.all([${indent(`\n${elements.join(',\n')},`, style.indent)}\n])${style.semicolon}`
}

export function formatStatements({ setup, calls, prefix }: NewCode, style: Style): string[] {
  if (prefix === 'await ' && calls.length > 1) return [...setup, formatJoin(calls.map(toElement), style)]
  const statements = calls.map(({ code, tests }) => {
    const test = tests.length > 1 ? joinOperands(tests) : tests[0]
    const statement = prefix + code + style.semicolon
    return test ? `if (${test}) ${formatBlock([statement], style)}` : statement
  })
  return [...setup, ...statements]
}

export function makeAsync(draft: Draft, fn: Fn): void {
  const isMethod = fn.parent?.type === 'Property' && fn.parent.method
  if (!fn.async) draft.change(fn, insert(isMethod ? fn.parent!.start : fn.start, 'async '))
}

/** It is a prefetch or a list of promises, and nothing in it can throw. */
function canJoin({ tree }: Draft, promise: Node): boolean {
  const isFetching =
    unwrap(promise).type === 'CallExpression' && (listPrefetches(tree, promise).length > 0 || isPromiseAll(promise))
  return isFetching && !mayReject(tree, promise) && listGuards(tree, promise).length === 0
}

/** Gives false unless the statement only waits for prefetches that cannot throw. */
function join(draft: Draft, statement: Node | undefined, { calls, prefix, setup }: NewCode): boolean {
  if (statement?.type === 'IfStatement' && statement.consequent.type === 'BlockStatement') {
    const isSameTest = calls.every(
      ({ tests }) => normalizeCode(tests.join('&&')) === normalizeCode(getCode(statement.test)),
    )
    const inner = { prefix, setup, calls: calls.map(({ code }) => ({ code, tests: [] })) }
    return isSameTest && join(draft, statement.consequent.body.at(-1), inner)
  }
  const waited =
    statement?.type === 'ExpressionStatement' &&
    statement.expression.type === 'AwaitExpression' &&
    statement.expression.argument
  if (!waited || prefix !== 'await ' || setup.length > 0 || !canJoin(draft, waited)) return false
  const list = isPromiseAll(waited) ? waited.arguments[0] : undefined
  if (list?.type === 'ArrayExpression') {
    for (const call of calls) draft.addItem(list, list.elements.length, toElement(call))
    return true
  }
  const pad = getIndentation(statement)
  const formatItem = (code: string): string => indent(`\n${code},`, pad + draft.getStyle(statement).indent)
  draft.change(
    statement,
    replace({ start: statement.start, end: waited.end }, `await Promise.all([${formatItem(getCode(waited))}`),
    ...calls.map((call) => insertItem(waited.end, formatItem(toElement(call)))),
    insert(waited.end, `\n${pad}])`),
  )
  return true
}

/** Whether the loader's result does work that the prefetch has to follow. */
function mustGoFirst({ tree }: Draft, result: Node): boolean {
  const nodes = getOwnNodes(result)
  if (nodes.some((node) => isDehydration(tree, node) || node.type.startsWith('JSX'))) return false
  return (
    listGuards(tree, result).length > 0 ||
    listPrefetches(tree, result).length > 0 ||
    mayBePromise(result) ||
    nodes.some(({ type }) => type === 'AwaitExpression')
  )
}

const mayBePromise = (result: Node): boolean => /^(Call|Conditional|Logical)Expression$/.test(unwrap(result).type)

/** The statements that take the place of `return result`. */
function formatEnding(
  draft: Draft,
  result: Node,
  added: NewCode,
  written = getCode(unwrapParentheses(result)),
): string[] {
  const style = draft.getStyle(result)
  const statements = formatStatements(added, style)
  if (!mustGoFirst(draft, result)) return [...statements, `return ${written}${style.semicolon}`]
  const givesNothing =
    listPrefetches(draft.tree, result).every(({ call }) => getCalleeName(call)?.startsWith('prefetch')) &&
    getCalleeName(result)?.startsWith('prefetch')
  if (givesNothing && added.prefix === 'await ' && canJoin(draft, result))
    return [formatJoin([written, ...added.calls.map(toElement)], style)]
  const name =
    ['data', 'result', 'loaded'].find((one) => !lookUpName(one, result)) ?? refuse("the loader's result has no name")
  const value = !mayBePromise(result)
    ? written
    : result.type === 'CallExpression'
      ? `await ${written}`
      : `await (${written})`
  return [`const ${name} = ${value}${style.semicolon}`, ...statements, `return ${name}${style.semicolon}`]
}

const unwrapParentheses = (node: Node): Node =>
  node.type === 'ParenthesizedExpression' ? unwrapParentheses(node.expression) : node

/** `wrap` gives new code for the loader's last result. */
export function addToLoader(draft: Draft, loader: Fn, added: NewCode, wrap?: (result: Node) => string): void {
  const [body, end, style] = [findLastBlock(loader.body!), findEnd(draft.tree, loader), draft.getStyle(loader)]
  const result = end?.type === 'ReturnStatement' ? end.argument : end === body ? body : undefined
  const rewritesResult = result && (end === body || wrap || mustGoFirst(draft, result))
  const ending = rewritesResult ? formatEnding(draft, result, added, wrap?.(result)) : []
  const statements = formatStatements(added, style)
  if ([...ending, ...statements].some(hasAwait)) makeAsync(draft, loader)
  if (body.type !== 'BlockStatement') {
    const start = getFile(body).text.lastIndexOf('=>', body.start) + 2
    return draft.change(
      body,
      replace({ start, end: body.end }, ` ${indent(formatBlock(ending, style), getIndentation(loader))}`),
    )
  }
  const last = body.body[(end ? (body.body as Node[]).indexOf(end) : body.body.length) - 1]
  const pad = getIndentation(end ?? last ?? loader)
  if (rewritesResult) return draft.change(body, replace(end!, indent(ending.join('\n'), pad)))
  if (end && end.type !== 'ReturnStatement' && end.type !== 'VariableDeclaration')
    refuse('the loader takes its state inside a block')
  const isOpenEnded = last?.type === 'IfStatement' && !last.alternate
  if (!end && last && !isOpenEnded && getOwnNodes(last).some(({ type }) => type === 'ReturnStatement'))
    refuse('the loader ends in several places')
  if (join(draft, last, added)) return
  const code = indent(statements.join('\n'), pad)
  // Two awaited statements would run one after the other.
  const add = hasAwait(code) || added.setup.length > 0 ? insert : insertItem
  if (last) draft.change(body, add(endWithComment(last), `\n${pad}${code}`))
  else if (end) draft.change(body, add(startWithComments(end), `${code}\n${pad}`))
  else draft.change(body, replace(body, indent(formatBlock(statements, style), pad)))
}
