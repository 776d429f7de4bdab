// Where a prefetch's promise goes: to an `await`, into a race with a timer, or nowhere.
import type { Wait } from '../audit/source-answers.ts'
import {
  calleeName,
  callOf,
  callTaking,
  contains,
  descendants,
  functionAround,
  methodCallOn,
  receiverOf,
  unwrap,
  wrapped,
  type Call,
  type Node,
} from './ast.ts'
import { looksLikePrefetch } from './calls.ts'
import { definitionOf, outsideName } from './definitions.ts'
import { reachOf } from './reach.ts'
import { bindingOf } from './scope.ts'
import type { SourceTree } from './source-tree.ts'
import { functionBehind } from './usages.ts'

const MOST_STEPS = 200
/** A promise that goes several ways is waited for by the one that matters most. */
const BY_WEIGHT: Wait[] = ['raced', 'awaited', 'unknown', 'dropped']
/** The platform's timers, and those that packages export. */
const TIMER = /(^|\.)(setTimeout|timeout|sleep|delay|wait)$/
/** A package's function that takes a promise and a time. Its source is out of sight, so its name has to tell. */
const TIME_LIMIT = /timeout|deadline/i

interface Walk {
  tree: SourceTree
  steps: number
}

function isTimer(tree: SourceTree, node: Node): boolean {
  return node.type === 'CallExpression' && TIMER.test(outsideName(tree, node.callee) ?? '')
}

/** A rival that is a prefetch itself may have a timer in its query function, which is no deadline. */
function hasTimerAmong(tree: SourceTree, list: Node | undefined): boolean {
  const array = list && definitionOf(tree, list)
  return (array?.type === 'ArrayExpression' ? array.elements : []).some((rival) => {
    const code = rival ? reachOf(tree, [rival], (definition) => !contains(definition, rival)) : []
    return code.some((node) => isTimer(tree, node)) && !code.some(looksLikePrefetch)
  })
}

const untilTimer = (wait: Wait): Wait => (wait === 'awaited' ? 'raced' : wait)

function throughName(walk: Walk, name: Node | undefined, callers: Node[]): Wait {
  const uses = (name && bindingOf(unwrap(name)))?.references.filter((use) => use !== name)
  const waits = uses?.map((use) => follow(walk, use, callers)) ?? ['unknown']
  return BY_WEIGHT.find((wait) => waits.includes(wait)) ?? 'dropped'
}

/** The promise has become the result of the function around `node`. Beyond the known callers, a framework awaits it. */
function outOfFunction(walk: Walk, node: Node, callers: Node[]): Wait {
  const fn = functionAround(node)
  if (!fn) return 'awaited'
  const host = callTaking(fn)
  if (calleeName(host) === 'forEach') return 'dropped'
  const local = ['map', 'flatMap', 'then'].includes(calleeName(host) ?? '') ? host : callOf(fn)
  const outer = callers.filter((caller) => !contains(fn, caller) && caller !== local)
  const caller = local ?? outer.shift()
  const wait = caller ? follow(walk, caller, outer) : 'awaited'
  return wait === 'unknown' ? 'awaited' : wait
}

function intoCall(walk: Walk, call: Call, given: Node, callers: Node[]): Wait {
  const { tree } = walk
  const name = outsideName(tree, call.callee)
  if (/^Promise\.(all|allSettled|resolve)$/.test(name ?? '')) return follow(walk, call, callers)
  if (name === 'Promise.race' || name === 'Promise.any')
    return hasTimerAmong(tree, given) ? untilTimer(follow(walk, call, callers)) : 'unknown'
  const helper = functionBehind(tree, call.callee)
  if (helper) return throughName(walk, helper.params[(call.arguments as Node[]).indexOf(given)], [call, ...callers])
  if (calleeName(call) === 'push') return throughName(walk, receiverOf(call), callers)
  return TIME_LIMIT.test(name ?? '') ? untilTimer(follow(walk, call, callers)) : 'unknown'
}

/** Inside `new Promise(…)`, a statement that seems to drop the promise may hand it `resolve`. */
function asStatement(walk: Walk, statement: Node, callers: Node[]): Wait {
  const executor = functionAround(statement)
  const made = executor && wrapped(executor).parent
  if (made?.type !== 'NewExpression' || outsideName(walk.tree, made.callee) !== 'Promise') return 'dropped'
  const wait = follow(walk, made, callers)
  const code = descendants(executor!, (node) => !looksLikePrefetch(node))
  return code.some((node) => isTimer(walk.tree, node)) ? untilTimer(wait) : wait
}

function follow(walk: Walk, promise: Node, callers: Node[]): Wait {
  if ((walk.steps += 1) > MOST_STEPS) return 'unknown'
  const method = methodCallOn(promise)
  if (method) return follow(walk, method, callers)
  const node = wrapped(promise)
  const parent = node.parent!
  switch (parent.type) {
    case 'AwaitExpression':
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return outOfFunction(walk, node, callers)
    case 'ArrayExpression':
    case 'SpreadElement':
    case 'ConditionalExpression':
    case 'LogicalExpression':
      return follow(walk, parent, callers)
    case 'VariableDeclarator':
      return throughName(walk, parent.id, callers)
    case 'AssignmentExpression':
      return throughName(walk, parent.left, callers)
    case 'CallExpression':
      return intoCall(walk, parent, node, callers)
    case 'UnaryExpression':
    case 'ExpressionStatement':
      return asStatement(walk, parent, callers)
    default:
      return 'unknown'
  }
}

/** Takes a prefetch and its callers. */
export function waitFor(tree: SourceTree, [call, ...callers]: Node[]): Wait {
  return call ? follow({ tree, steps: 0 }, call, callers) : 'unknown'
}
