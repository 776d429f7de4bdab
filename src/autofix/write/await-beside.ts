// Where in a loader a new prefetch goes, and how it joins the others.
import { isPromiseAll, looksLikePrefetch, RESULTLESS_METHODS } from '../../analysis/queries/calls.ts'
import {
  getCalleeName,
  getDescendants,
  getOutermostWrapper,
  getOwnNodes,
  unwrap,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { refuse } from '../refusal.ts'
import { guarded } from './fold.ts'
import { codeOf, fits, indent, indentationOf, inserting, replacing, stacked, type Splice } from './layout.ts'
import { addToList } from './lists.ts'
import type { Step } from './loader-edit.ts'
import { hoisting, insertingAfter, insertingBefore, statementsOf } from './loader-steps.ts'
import { conditionalPromiseIn, declaresAny, firstReady, promiseIn, type LoaderFacts } from './statements.ts'
import type { Style } from './style.ts'

export interface NewPrefetch {
  /** The call, or a list of calls, laid out for this many columns. */
  code(room: number): string
  isList: boolean
  /** Joined by `&&`. */
  conditions: string[]
  /** The loader's variables that it uses. */
  needs: Set<string>
}

export interface Surroundings {
  facts: LoaderFacts
  doubt(risk: string): void
  isResultRead: boolean
  /** A name for the new prefetch's promise. */
  namePromise(): string
  /** A name for the result of a call that has none. */
  nameFor(call?: Node): string
}

function asElement({ code, isList, conditions }: NewPrefetch, room: number, style: Style): string {
  if (!isList) return guarded(conditions, code, room, style)
  return conditions.length > 0 ? `...(${conditions.join(' && ')} ? ${code(room)} : [])` : `...${code(room - 3)}`
}

function asStatement({ code, isList, conditions }: NewPrefetch, room: number, style: Style): string {
  const inner = room - (conditions.length > 0 ? style.indent.length : 0)
  const short = `Promise.all(${code(Infinity)})`
  const promise = !isList
    ? code(inner - 7)
    : fits(short, inner - 7)
      ? short
      : stacked('Promise.all(', [code(inner - style.indent.length - 1)], ')', style)
  const statement = `await ${promise}${style.semicolon}`
  return conditions.length > 0
    ? `if (${conditions.join(' && ')}) {${indent(`\n${statement}`, style.indent)}\n}`
    : statement
}

function givesNothing(promise: Node): boolean {
  const calls = getDescendants(promise).filter(looksLikePrefetch)
  return (
    calls.length > 0 &&
    calls.every((call) => RESULTLESS_METHODS.has(getCalleeName(call))) &&
    getCalleeName(promise) !== 'then'
  )
}

function join(statement: Node, prefetch: NewPrefetch, around: Surroundings, style: Style): ReturnType<Step> {
  const pad = indentationOf(statement)
  const room = style.width - pad.length - style.indent.length - 1
  const element = asElement(prefetch, room, style)
  const all = (first: string): string => indent(stacked('Promise.all([', [first, element], '])', style), pad)
  if (statement.type === 'IfStatement') {
    const test =
      statement.test.type === 'LogicalExpression' && statement.test.operator !== '&&'
        ? `(${codeOf(statement.test)})`
        : codeOf(statement.test)
    const first = guarded([test], () => codeOf(conditionalPromiseIn(statement)!), room, style)
    return [replacing(statement, `await ${all(first)}${style.semicolon}`)]
  }
  const promise = promiseIn(statement)!
  const holder = getOutermostWrapper(promise.parent?.type === 'AwaitExpression' ? promise.parent : promise).parent!
  const list = isPromiseAll(promise) ? promise.arguments[0] : undefined
  const target = holder.type === 'VariableDeclarator' && !holder.id.typeAnnotation ? holder.id : undefined
  const isDropped =
    holder.type === 'ExpressionStatement' || (holder.type === 'ReturnStatement' && list && !around.isResultRead)
  const takesSome = target?.type === 'ArrayPattern' && target.elements.every((one) => one?.type !== 'RestElement')
  if (list?.type === 'ArrayExpression' && (isDropped || takesSome))
    return addToList(list, [[list.elements.length, element]], style, { stack: true })
  if (isDropped)
    return [replacing(promise, all(list && getCalleeName(promise) === 'all' ? `...${codeOf(list)}` : codeOf(promise)))]
  if (target)
    return [inserting(target.start, '['), inserting(target.end, ']'), replacing(promise, all(codeOf(promise)))]
  if (holder.type === 'ReturnStatement' && givesNothing(promise))
    return { first: [replacing({ start: holder.start, end: promise.start }, 'await ')] }
  return { first: hoisting(promise, around.nameFor(promise), style.semicolon) }
}

/** A `Promise.all` that starts its calls, and does not merely collect earlier ones. */
function startsSeveral(statement: Node): boolean {
  const promise = promiseIn(statement)
  return isPromiseAll(promise) && getDescendants(promise).some(looksLikePrefetch)
}

function appending(loader: Fn, statements: Node[], end: number, code: string, style: Style): Splice {
  if (statements[end]) return insertingBefore(statements[end], code)
  const last = statements.at(-1)
  if (!last)
    return replacing(
      { start: loader.body!.end - 1, end: loader.body!.end },
      `${indent(`\n${code}`, indentationOf(loader) + style.indent)}\n${indentationOf(loader)}}`,
    )
  const hasBranches = last.type === 'SwitchStatement' || (last.type === 'IfStatement' && last.alternate)
  if (hasBranches && getOwnNodes(last).some(({ type }) => type === 'ReturnStatement'))
    refuse('the loader ends in several places')
  return insertingAfter(last, code)
}

/** Where the loader's work ends: at the statement that takes its state, or else at its last `return`. */
function endOf(statements: Node[], facts: LoaderFacts): { end: number; returned?: Node } {
  const dehydration = statements.findLastIndex(facts.takesState)
  const returned = dehydration < 0 && statements.at(-1)?.type === 'ReturnStatement' ? statements.at(-1) : undefined
  return { end: dehydration >= 0 ? dehydration : statements.length - (returned ? 1 : 0), returned }
}

/** A guard in the last `return` gets a statement of its own, so that something can follow it. */
function hoistingGuard(
  returned: Node | undefined,
  around: Surroundings,
  style: Style,
): { first: Splice[] } | undefined {
  if (returned?.type !== 'ReturnStatement' || !around.facts.guards(returned)) return undefined
  const result = unwrap(returned.argument!)
  const promise = promiseIn(returned)
  const guard = promise && around.facts.guards(promise) ? promise : result
  const mayBePromise = guard === promise || guard.type !== 'ObjectExpression'
  return {
    first: hoisting(guard, guard === promise ? around.nameFor(guard) : around.nameFor(), style.semicolon, mayBePromise),
  }
}

/** Declares a variable as soon as the loader's guards and the variable's own inputs allow. */
export function declareWhenReady(code: string, needs: Set<string>, around: Surroundings): Step {
  return (loader, style) => {
    const statements = statementsOf(loader.body)
    const { end, returned } = endOf(statements, around.facts)
    const above = statements[firstReady(statements.slice(0, end), needs, around.facts) - 1]
    return (
      hoistingGuard(returned, around, style) ?? [
        above ? insertingAfter(above, code) : appending(loader, statements, 0, code, style),
      ]
    )
  }
}

/** Starts a prefetch as early as the loader's guards and its own inputs allow, beside the others there. */
export function awaitBeside(prefetch: NewPrefetch, around: Surroundings): Step {
  return (loader, style) => {
    const { facts } = around
    const statements = statementsOf(loader.body)
    const last = statements.at(-1)
    const { end, returned } = endOf(statements, facts)
    if (statements.slice(end).some((one) => declaresAny(one, prefetch.needs)))
      refuse('the loader takes its state before it has what the query needs')
    const hoisted = hoistingGuard(returned, around, style)
    if (hoisted) return hoisted
    const finalizer = last?.parent?.parent?.type === 'TryStatement' ? last.parent.parent.finalizer : null
    if ([...statements.slice(end), finalizer].some((one) => one && facts.guards(one)))
      around.doubt('The loader can still throw after it takes its state, so the prefetch would run ahead of that.')

    const start = firstReady(statements.slice(0, end), prefetch.needs, facts)
    const waiting = statements.slice(start, returned ? undefined : end).filter((one) => {
      const promise = promiseIn(one) ?? conditionalPromiseIn(one)
      return promise && (promise.parent?.type === 'AwaitExpression' || facts.fetches(promise))
    })
    const host = waiting.find(startsSeveral) ?? waiting[0]
    const room = style.width - (last ? indentationOf(last) : indentationOf(loader) + style.indent).length
    const firstWait = statements
      .slice(start, end)
      .find((one) => getOwnNodes(one).some(({ type }) => type === 'AwaitExpression'))
    // Prefetches in branches cannot be joined, so the new one starts ahead of them and is awaited after.
    if (firstWait && !waiting.includes(firstWait) && !(host && startsSeveral(host))) {
      const name = around.namePromise()
      const code = asElement(prefetch, room - style.indent.length, style)
      const promise = prefetch.isList ? `Promise.all([${code}])` : code
      const head = `const ${name} =`
      const value = fits(`${head} ${promise}`, room - 1) ? ` ${promise}` : indent(`\n${promise}`, style.indent)
      return [
        insertingBefore(firstWait, head + value + style.semicolon),
        appending(loader, statements, end, `await ${name}${style.semicolon}`, style),
      ]
    }
    if (host) return join(host, prefetch, around, style)
    return [appending(loader, statements, end, asStatement(prefetch, room, style), style)]
  }
}
