import { couldOverlap } from '../../analysis/promises/sequential-awaits.ts'
import { findCallAt, isPromiseAll, looksLikePrefetch, RESULTLESS_METHODS } from '../../analysis/queries/calls.ts'
import { resolveDefinition } from '../../analysis/scopes/definitions.ts'
import {
  getCalleeName,
  getDescendants,
  getEnclosingFunction,
  getOwnAncestors,
  getOwnNodes,
  isLoop,
  unwrap,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import type { Draft } from '../write/draft.ts'
import {
  codeOf,
  endWithComment,
  fits,
  indent,
  indentationOf,
  removingWithComments,
  replacing,
  stacked,
  startWithComments,
} from '../write/layout.ts'
import { statementAround } from '../write/loader-steps.ts'
import { dataName } from '../write/names.ts'
import type { Mender } from './mender.ts'
import { findCalls } from './wanted.ts'
import { placeOf, quoteOptions } from './wording.ts'

/** A statement that does nothing but wait. */
interface Wait {
  statement: Node
  promise: Node
  /** What it declares. */
  target?: Node
}

function waitIn(statement: Node | undefined): Wait | undefined {
  const declarator =
    statement?.type === 'VariableDeclaration' && statement.kind === 'const' && statement.declarations.length === 1
      ? statement.declarations[0]
      : undefined
  const value =
    statement?.type === 'ExpressionStatement'
      ? statement.expression
      : statement?.type === 'ReturnStatement'
        ? statement.argument
        : declarator?.init
  const promise =
    value?.type === 'AwaitExpression' ? value.argument : statement?.type === 'ReturnStatement' ? value : undefined
  return statement && promise?.type === 'CallExpression' && !declarator?.id.typeAnnotation
    ? { statement, promise, target: declarator?.id }
    : undefined
}

/** Each promise, with the pattern that takes its result. An inner `Promise.all` is opened up. */
function elementsOf({ promise, target }: Wait): { code: string; name: string }[] {
  const list = isPromiseAll(promise) && getCalleeName(promise) === 'all' ? promise.arguments[0] : undefined
  const hasComments = getFile(promise).comments.some(({ start, end }) => start > promise.start && end < promise.end)
  const names =
    target?.type === 'ArrayPattern' && target.elements.every((one) => one?.type !== 'RestElement')
      ? target.elements
      : undefined
  if (!list || hasComments || (target && (!names || list.type !== 'ArrayExpression')))
    return [{ code: codeOf(promise), name: target ? codeOf(target) : '' }]
  if (list.type !== 'ArrayExpression') return [{ code: `...${codeOf(list)}`, name: '' }]
  return list.elements.map((element, index) => ({
    code: codeOf(element!),
    name: names?.[index] ? codeOf(names[index]) : '',
  }))
}

function commentsOf({ statement }: Wait): string {
  const { text, comments } = getFile(statement)
  const [from, to] = [startWithComments(statement), endWithComment(statement)]
  const around = comments.filter(
    ({ start, end }) => start >= from && end <= to && (end <= statement.start || start >= statement.end),
  )
  return around.map(({ start, end }) => `${text.slice(start, end)}\n`).join('')
}

function canFail({ promise }: Wait): boolean {
  const calls = getDescendants(promise).filter(looksLikePrefetch)
  return calls.length === 0 || calls.some((call) => !RESULTLESS_METHODS.has(getCalleeName(call)))
}

function joinStatements(draft: Draft, later: Node): void {
  const { tree } = draft
  const statement = statementAround(later)
  const siblings = (statement.parent as Node & { body: Node[] }).body
  const isConstant = (node: Node): boolean =>
    node.type === 'VariableDeclaration' && !getOwnNodes(node).some(({ type }) => type === 'AwaitExpression')
  const steps = siblings.filter((node) => !isConstant(node))
  const index = steps.indexOf(statement)
  const [first, second] = [waitIn(steps[index - 1]), waitIn(statement)]
  if (!first || !second) refuse('the calls are not awaited in statements that follow one another')
  const waits = [first]
  for (const next of steps.slice(index).map(waitIn)) {
    const isPrefetch = next?.statement === statement || (next && getDescendants(next.promise).some(looksLikePrefetch))
    const followsGuard = next && next.statement !== statement && waits.some(canFail) && !canFail(next)
    if (
      !next ||
      !isPrefetch ||
      followsGuard ||
      !waits.every((wait) => couldOverlap(tree, wait.promise, next.promise, canFail(wait)))
    )
      break
    waits.push(next)
  }
  if (waits.length < 2) refuse('the later call may need the statement before it')

  const file = getFile(later)
  const style = draft.styleOf(file)
  const last = waits.at(-1)!
  const returned =
    last.statement.type === 'ReturnStatement' && canFail(last)
      ? draft.freshName(dataName(last.promise), later)
      : undefined
  const elements = waits.flatMap((wait) => {
    const own = wait === last && returned ? [{ code: codeOf(wait.promise), name: returned }] : elementsOf(wait)
    return own.map((element, at) => ({ ...element, comments: at === 0 ? commentsOf(wait) : '' }))
  })
  // A spread has no fixed length, so the results that have names go ahead of it.
  elements.sort((a, b) => Number(a.code.startsWith('...')) - Number(b.code.startsWith('...')))
  const names = elements.map(({ name }) => name).slice(0, elements.findLastIndex(({ name }) => name) + 1)
  const all = stacked(
    'await Promise.all([',
    elements.map(({ comments, code }) => comments + code),
    '])',
    style,
  )
  const lines = [
    `${names.length > 0 ? `const [${names.join(', ')}] = ` : ''}${all}`,
    ...(returned ? [`return ${returned}`] : []),
  ]
  draft.splice(file, ...waits.slice(0, -1).map((wait) => removingWithComments(wait.statement)))
  const code = indent(lines.map((line) => line + style.semicolon).join('\n'), indentationOf(last.statement))
  draft.splice(file, replacing({ start: startWithComments(last.statement), end: endWithComment(last.statement) }, code))
}

function joinLoop(draft: Draft, loop: Node): void {
  const file = getFile(loop)
  const style = draft.styleOf(file)
  if (loop.type !== 'ForOfStatement' || loop.left.type !== 'VariableDeclaration')
    refuse('the loop is not a plain `for…of`')
  const [only, ...others] = loop.body.type === 'BlockStatement' ? loop.body.body : [loop.body]
  const wait = only?.type === 'ExpressionStatement' && others.length === 0 ? waitIn(only) : undefined
  if (!wait) refuse('the loop does more than prefetch')
  const list = unwrap(loop.right)
  const isArray =
    resolveDefinition(draft.tree, list).type === 'ArrayExpression' &&
    (list === loop.right || loop.right.type === 'TSAsExpression')
  const receiver = list === loop.right ? codeOf(list) : `(${codeOf(loop.right)})`
  const head = `${isArray ? `${receiver}.map(` : `Array.from(${codeOf(loop.right)}, `}(${getText(loop.left.declarations[0]!.id)}) =>`
  const pad = indentationOf(loop)
  const line = `${head} ${codeOf(wait.promise)})`
  const mapped = fits(line, style.width - pad.length - style.indent.length - 1)
    ? line
    : stacked(head, [codeOf(wait.promise)], ')', style)
  const short = `await Promise.all(${line})`
  const code = fits(short, style.width - pad.length - 1) ? short : stacked('await Promise.all(', [mapped], ')', style)
  const notes = file.comments.filter(
    ({ start, end }) =>
      start > loop.start && end < loop.end && (end <= wait.promise.start || start >= wait.promise.end),
  )
  draft.splice(
    file,
    replacing(
      loop,
      indent([...notes.map(({ start, end }) => file.text.slice(start, end)), code + style.semicolon].join('\n'), pad),
    ),
  )
}

export const joinPrefetches: Mender = (subject) => {
  const { finding, tree } = subject
  const calls = findCalls(subject)
  const earlier = finding.related && findCallAt(tree, finding.related.location)
  const later =
    calls.find((call) => earlier && getEnclosingFunction(call) === getEnclosingFunction(earlier) && call !== earlier) ??
    calls[0]
  if (!later) return undefined
  const loop = getOwnAncestors(later).find(isLoop)
  const isInLoop =
    loop && (!earlier || earlier === later || getEnclosingFunction(earlier) !== getEnclosingFunction(later))
  const what = isInLoop
    ? `every prefetch of ${quoteOptions(later)} at once`
    : `the prefetch of ${quoteOptions(later)} together with the one before it`
  return {
    advice: [`In ${placeOf(tree, later)}, start ${what}, and await them in one \`Promise.all\`.`],
    write(draft) {
      draft.doubt(
        'The later call would start even where the earlier one fails, and the back end would get both at once.',
      )
      return isInLoop ? joinLoop(draft, loop) : joinStatements(draft, later)
    },
  }
}
