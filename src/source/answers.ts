import { createDebugger } from '../audit/debug.ts'
import type { Location } from '../audit/finding.ts'
import type { CallPath, SourceAnswers, SequentialAwait } from '../audit/source-answers.ts'
import { functionAround, type Node } from './ast.ts'
import { isLeftToBrowser, isPrefetchedOnCondition } from './browser-only.ts'
import { callsAlong } from './calls.ts'
import { waitFor } from './deadlines.ts'
import { isOnlyForEffects } from './effects-only.ts'
import { isForOtherRoutes } from './layouts.ts'
import { resultUse } from './result-use.ts'
import { fileOf, offsetAt } from './source-file.ts'
import { openSourceTree, type SourceTree } from './source-tree.ts'
import { needlessSuspense } from './suspense.ts'
import { needlessWait } from './turns.ts'

const debug = createDebugger('source')

function locationOf(call: Node, path: CallPath, calls: Node[]): Location {
  const known = path[calls.indexOf(call)]
  if (known) return known
  const file = fileOf(call)
  const line = file.text.slice(0, call.start).split('\n').length
  return { file: path[calls.length - 1]!.file, line, column: call.start - offsetAt(file, line, 1)! + 1 }
}

function turnOf(
  tree: SourceTree,
  find: typeof needlessWait,
  earlier: CallPath,
  later: CallPath,
): SequentialAwait | undefined {
  const calls = callsAlong(tree, later)
  const call = find(tree, callsAlong(tree, earlier), calls)
  if (!call) return undefined
  const location = locationOf(call, later, calls)
  return { owner: `${location.file}@${functionAround(call)?.start ?? 'module'}`, later: location }
}

export function createSourceAnswers(root: string): SourceAnswers {
  let current: { tree: SourceTree; answers: Map<string, unknown> } | undefined

  /** One judgement is synchronous and may ask the same a thousand times. The next one sees the files afresh. */
  function ask<Answer>(about: unknown[], cautious: Answer, answer: (tree: SourceTree) => Answer): Answer {
    if (!current) {
      current = { tree: openSourceTree(root), answers: new Map() }
      void Promise.resolve().then(() => (current = undefined))
    }
    const { tree, answers } = current
    const question = JSON.stringify(about)
    try {
      if (!answers.has(question)) answers.set(question, answer(tree))
    } catch (error) {
      debug.caught(`answer ${question}`, error)
      answers.set(question, cautious)
    }
    return answers.get(question) as Answer
  }

  return {
    getResultUse: (call) => ask(['use', call], 'unknown', (tree) => resultUse(tree, callsAlong(tree, call))),
    isLeftToBrowser: (hook, files) =>
      ask(['browser', hook, files], false, (tree) => isLeftToBrowser(tree, callsAlong(tree, hook), files)),
    isPrefetchedOnCondition: (hook) =>
      ask(['condition', hook], false, (tree) => isPrefetchedOnCondition(tree, callsAlong(tree, hook))),
    isForOtherRoutes: (call) => ask(['layout', call], false, (tree) => isForOtherRoutes(tree, callsAlong(tree, call))),
    isOnlyForEffects: (hook) => ask(['effects', hook[0]], false, (tree) => isOnlyForEffects(callsAlong(tree, hook)[0])),
    findSequentialAwait: (earlier, later) =>
      ask(['turn', earlier, later], undefined, (tree) => turnOf(tree, needlessWait, earlier, later)),
    findSequentialSuspense: (earlier, later) =>
      ask(['suspense', earlier, later], undefined, (tree) => turnOf(tree, needlessSuspense, earlier, later)),
    getWait: (call) => ask(['wait', call], 'unknown', (tree) => waitFor(tree, callsAlong(tree, call))),
  }
}
