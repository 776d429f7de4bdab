// Changes to a loader that leave what it does as it was.
import { isPromiseAll } from '../../analysis/queries/calls.ts'
import { normalizeCode } from '../../analysis/queries/identity.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import {
  getAncestors,
  getDescendants,
  getName,
  getOutermostWrapper,
  getOwnNodes,
  unwrap,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import {
  codeOf,
  endWithComment,
  indent,
  indentationOf,
  inserting,
  replacing,
  startWithComments,
  type Splice,
} from './layout.ts'
import { addToList } from './lists.ts'
import type { Step } from './loader-edit.ts'

/** The statements that run one after another, into a `try` that ends the loader. */
export function statementsOf(block: Node | null): Node[] {
  if (block?.type !== 'BlockStatement') return []
  const last = block.body.at(-1)
  return last?.type === 'TryStatement' ? [...block.body.slice(0, -1), ...statementsOf(last.block)] : block.body
}

export function statementAround(node: Node): Node {
  return [node, ...getAncestors(node)].find(
    ({ parent }) => parent?.type === 'BlockStatement' || parent?.type === 'Program',
  )!
}

export function insertingBefore(statement: Node, code: string): Splice {
  const [start, pad] = [startWithComments(statement), indentationOf(statement)]
  const isSetApart = getFile(statement).text.slice(0, start).endsWith(`\n\n${pad}`)
  return inserting(start, `${indent(code, pad)}\n${isSetApart ? '\n' : ''}${pad}`)
}

export function insertingAfter(statement: Node, code: string): Splice {
  return inserting(endWithComment(statement), indent(`\n${code}`, indentationOf(statement)))
}

/** Finds a node of the original loader again, after steps have moved it. */
export function findAgain(loader: Fn, original: Node): Node {
  const code = normalizeCode(getText(original))
  const found = getDescendants(loader).find(
    (node) => node.type === original.type && normalizeCode(getText(node)) === code,
  )
  return found ?? refuse('two changes would overlap')
}

export function makingAsync(fn: Fn): Splice[] {
  if (fn.async) return []
  const returned = fn.returnType?.typeAnnotation
  const promised =
    returned && !getText(returned).startsWith('Promise') ? [replacing(returned, `Promise<${getText(returned)}>`)] : []
  return [
    inserting(fn.parent?.type === 'Property' && fn.parent.method ? fn.parent.start : fn.start, 'async '),
    ...promised,
  ]
}

export const makeAsync: Step = makingAsync

export const makeBlock: Step = (loader, style) => {
  const body = loader.body!
  const { text, comments } = getFile(loader)
  const pad = indentationOf(loader)
  if (body.type === 'BlockStatement') {
    if (getText(body).includes('\n') || body.body.length === 0) return []
    return [
      replacing(
        body,
        `{${indent(`\n${text.slice(body.start + 1, body.end - 1).trim()}`, pad + style.indent)}\n${pad}}`,
      ),
    ]
  }
  const arrow =
    text.lastIndexOf(
      '=>',
      comments.find(({ end }) => end <= body.start && end > (loader.params.at(-1)?.end ?? 0))?.start ?? body.start,
    ) + 2
  const notes = comments
    .filter(({ start, end }) => start >= arrow && end <= body.start)
    .map(({ start, end }) => text.slice(start, end))
  const value = body.type === 'ParenthesizedExpression' ? body.expression : body
  const isVoid = value.type === 'UnaryExpression' && value.operator === 'void'
  const lines = [...notes, `${isVoid ? '' : 'return '}${codeOf(value)}${style.semicolon}`]
  return [
    replacing({ start: arrow, end: body.end }, ` {${indent(`\n${lines.join('\n')}`, pad + style.indent)}\n${pad}}`),
  ]
}

/** Destructures one more of the loader's inputs, such as `['params']` or `['context', 'trpc']`. */
export function takeInput(path: string[], type: string | undefined): Step {
  return (loader, style) => {
    let pattern: Node | undefined = loader.params[0]
    if (!pattern) {
      const at = getFile(loader).text.indexOf('(', loader.start) + 1
      return [inserting(at, `{ ${path[0]} }${type ? `: ${type}` : ''}`)]
    }
    for (const [depth, key] of path.entries()) {
      if (pattern?.type !== 'ObjectPattern') break
      const values: Node[] = pattern.properties.flatMap((entry) => (getName(entry) === key && entry.value) || [])
      const isLast = depth === path.length - 1
      const next: Node | undefined = values.find(({ type }) => type === (isLast ? 'Identifier' : 'ObjectPattern'))
      const above = pattern.properties.findLastIndex(
        (entry) => entry.type === 'Property' && (getName(entry) ?? '') < key,
      )
      if (!next) return addToList(pattern, [[above + 1, key]], style)
      pattern = next
    }
    return []
  }
}

function awaiting(value: Node): string {
  const isOperand = ['CallExpression', 'Identifier', 'MemberExpression', 'ChainExpression'].includes(value.type)
  return isOperand ? `await ${codeOf(value)}` : `await (${codeOf(value)})`
}

/** Moves an awaited or returned promise into a `const` of its own, above its statement. */
export function hoisting(promise: Node, name: string, semicolon: string, isAwaited = true): Splice[] {
  const { parent } = getOutermostWrapper(promise)
  const value = parent?.type === 'AwaitExpression' ? parent : promise
  const statement = statementAround(value)
  if (getOutermostWrapper(value).parent === statement && statement.type === 'ExpressionStatement')
    return [inserting(statement.start, `const ${name} = `)]
  const holder = value.parent!
  const use =
    holder.type === 'Property' && getName(holder) === name
      ? holder
      : holder.type === 'ParenthesizedExpression'
        ? holder
        : value
  return [
    insertingBefore(statement, `const ${name} = ${isAwaited ? awaiting(promise) : codeOf(promise)}${semicolon}`),
    replacing(use, name),
  ]
}

/** Gives a name to the result of one of the loader's calls. */
export function nameResult(original: Node, name: string): Step {
  return (loader, { semicolon }) => {
    const call = findAgain(loader, original)
    const list = call.parent!
    if (list.type !== 'ArrayExpression' || !isPromiseAll(list.parent)) {
      if (!['AwaitExpression', 'ReturnStatement'].includes(getOutermostWrapper(call).parent!.type))
        refuse(`the loader does not await \`${name}\``)
      return hoisting(call, name, semicolon)
    }
    const index = (list.elements as Node[]).indexOf(call)
    const holder = list.parent.parent?.type === 'AwaitExpression' ? list.parent.parent.parent : undefined
    const pattern = holder?.type === 'VariableDeclarator' && holder.id.type === 'ArrayPattern' ? holder.id : undefined
    const names = pattern?.elements.map((element) => (element ? getText(element) : '')) ?? []
    const isShifted = list.elements.slice(0, index).some((element) => element?.type === 'SpreadElement')
    if (names[index] || isShifted || !(pattern || holder?.type === 'ExpressionStatement'))
      refuse(`the loader has no name for \`${name}\``)
    names[index] = name
    const code = `[${Array.from(names, (one) => one ?? '').join(', ')}]`
    return [pattern ? replacing(pattern, code) : inserting(holder!.start, `const ${code} = `)]
  }
}

/** Declares something right after the statement that awaits a call. */
export function declareAfter(original: Node, declaration: (room: number) => string): Step {
  return (loader, style) => {
    const start = statementAround(findAgain(loader, original))
    const isWaiting = (node: Node): boolean => getOwnNodes(node).some(({ type }) => type === 'AwaitExpression')
    // `const pending = call` is awaited further down.
    const kept =
      start.type === 'VariableDeclaration' && !isWaiting(start) ? getBinding(start.declarations[0]!.id) : undefined
    const statement =
      kept?.references.map(statementAround).find((later) => later.parent === start.parent && isWaiting(later)) ?? start
    if (statement.type === 'ReturnStatement' && statement.argument) {
      const awaiting = unwrap(statement.argument).type === 'AwaitExpression' ? '' : 'await '
      return { first: [replacing({ start: statement.start, end: statement.argument.start }, awaiting)] }
    }
    if (!isWaiting(statement)) refuse('the loader does not await the query that it depends on')
    const room = style.width - indentationOf(statement).length - 1
    return [insertingAfter(statement, declaration(room) + style.semicolon)]
  }
}
