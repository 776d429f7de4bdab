// Where a prefetch's promise goes: to an `await`, into a race with a timer, or nowhere.
import type { Wait } from '../../core/source-answers.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { looksLikePrefetch } from '../queries/calls.ts'
import { getExternalName, resolveDefinition } from '../scopes/definitions.ts'
import { getReachableCode } from '../scopes/reachable-code.ts'
import {
  contains,
  getDescendants,
  getEnclosingFunction,
  getOutermostWrapper,
  type Call,
  type Node,
} from '../syntax/ast.ts'
import { walkPromise, type PromiseStep, type Walk } from './walk.ts'

/** A promise that goes several ways is waited for by the one that matters most. */
const BY_WEIGHT: Wait[] = ['raced', 'awaited', 'unknown', 'dropped']
/** The platform's timers, and those that packages export. */
const TIMER = /(^|\.)(setTimeout|timeout|sleep|delay|wait)$/
/** A package's function that takes a promise and a time. Its source is out of sight, so its name has to tell. */
const TIME_LIMIT = /timeout|deadline/i

function isTimer(tree: SourceTree, node: Node): boolean {
  return node.type === 'CallExpression' && TIMER.test(getExternalName(tree, node.callee) ?? '')
}

/** A rival that is a prefetch itself may have a timer in its query function, which is no deadline. */
function hasTimerAmong(tree: SourceTree, list: Node | undefined): boolean {
  const array = list && resolveDefinition(tree, list)
  return (array?.type === 'ArrayExpression' ? array.elements : []).some((rival) => {
    const code = rival ? getReachableCode(tree, [rival], (definition) => !contains(definition, rival)) : []
    return code.some((node) => isTimer(tree, node)) && !code.some(looksLikePrefetch)
  })
}

const pickStrongest = (waits: Wait[]): Wait => BY_WEIGHT.find((wait) => waits.includes(wait)) ?? 'dropped'
const addDeadline = (wait: Wait): Wait => (wait === 'awaited' ? 'raced' : wait)

function visitArgument(call: Call, { tree, value, next, intoCallee }: Walk<Wait>): Wait {
  const name = getExternalName(tree, call.callee) ?? ''
  if (/^Promise\.(all|allSettled|resolve)$/.test(name)) return pickStrongest(next())
  const hasDeadline = /^Promise\.(race|any)$/.test(name) ? hasTimerAmong(tree, value) : TIME_LIMIT.test(name)
  return hasDeadline ? addDeadline(pickStrongest(next())) : pickStrongest(intoCallee() ?? ['unknown'])
}

/** Inside `new Promise(…)`, a statement that seems to drop the promise may hand it `resolve`. */
function visitDiscard(statement: Node, { tree, from }: Walk<Wait>): Wait {
  const executor = getEnclosingFunction(statement)
  const made = executor && getOutermostWrapper(executor).parent
  if (made?.type !== 'NewExpression' || getExternalName(tree, made.callee) !== 'Promise') return 'dropped'
  const wait = pickStrongest(from(made))
  const code = getDescendants(executor!, (node) => !looksLikePrefetch(node))
  return code.some((node) => isTimer(tree, node)) ? addDeadline(wait) : wait
}

function visit(step: PromiseStep, walk: Walk<Wait>): Wait {
  switch (step.kind) {
    case 'await':
    case 'return': {
      // The function's own promise now stands for this one. Beyond the known callers, a framework awaits it.
      const wait = pickStrongest(walk.intoCaller() ?? ['awaited'])
      return wait === 'unknown' ? 'awaited' : wait
    }
    case 'store':
      return step.target.type === 'Identifier' && walk.bindings[0] ? pickStrongest(walk.intoReads()) : 'unknown'
    case 'argument':
      return visitArgument(step.node, walk)
    case 'discard':
      return visitDiscard(step.node, walk)
    case 'other':
      return 'unknown'
    default:
      return pickStrongest(walk.next())
  }
}

/** Takes a prefetch and its callers. */
export function getWait(tree: SourceTree, path: Node[]): Wait {
  return walkPromise<Wait>(tree, path, visit)
}
