import { createDebugger } from '../audit/debug.ts'
import type { Location } from '../audit/finding.ts'
import type { CallPath, SequentialAwait, SourceAnswers } from '../audit/source-answers.ts'
import { isLeftToBrowser, isPrefetchedOnCondition } from './hooks/browser-only.ts'
import { isOnlyForEffects } from './hooks/effects-only.ts'
import { findSequentialSuspense } from './hooks/sequential-suspense.ts'
import { openSourceTree, type SourceTree } from './modules/source-tree.ts'
import { getResultUse } from './promises/result-use.ts'
import { findSequentialAwait } from './promises/sequential-awaits.ts'
import { classifyWait } from './promises/wait.ts'
import { resolveCallPath } from './queries/calls.ts'
import { isForOtherRoutes } from './routes/layouts.ts'
import { getEnclosingFunction, type Node } from './syntax/ast.ts'
import { getFile, getOffset } from './syntax/source-file.ts'

const debug = createDebugger('source')

function locateCall(call: Node, path: CallPath, calls: Node[]): Location {
  const known = path[calls.indexOf(call)]
  if (known) return known
  const file = getFile(call)
  const line = file.text.slice(0, call.start).split('\n').length
  return { file: path[calls.length - 1]!.file, line, column: call.start - getOffset(file, line, 1)! + 1 }
}

function describeSequentialAwait(
  tree: SourceTree,
  find: typeof findSequentialAwait,
  earlier: CallPath,
  later: CallPath,
): SequentialAwait | undefined {
  const calls = resolveCallPath(tree, later)
  const call = find(tree, resolveCallPath(tree, earlier), calls)
  if (!call) return undefined
  const location = locateCall(call, later, calls)
  return { owner: `${location.file}@${getEnclosingFunction(call)?.start ?? 'module'}`, later: location }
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
    getResultUse: (call) => ask(['use', call], 'unknown', (tree) => getResultUse(tree, resolveCallPath(tree, call))),
    isLeftToBrowser: (hook, files) =>
      ask(['browser', hook, files], false, (tree) => isLeftToBrowser(tree, resolveCallPath(tree, hook), files)),
    isPrefetchedOnCondition: (hook) =>
      ask(['condition', hook], false, (tree) => isPrefetchedOnCondition(tree, resolveCallPath(tree, hook))),
    isForOtherRoutes: (call) =>
      ask(['layout', call], false, (tree) => isForOtherRoutes(tree, resolveCallPath(tree, call))),
    isOnlyForEffects: (hook) =>
      ask(['effects', hook[0]], false, (tree) => isOnlyForEffects(resolveCallPath(tree, hook)[0])),
    findSequentialAwait: (earlier, later) =>
      ask(['turn', earlier, later], undefined, (tree) =>
        describeSequentialAwait(tree, findSequentialAwait, earlier, later),
      ),
    findSequentialSuspense: (earlier, later) =>
      ask(['suspense', earlier, later], undefined, (tree) =>
        describeSequentialAwait(tree, findSequentialSuspense, earlier, later),
      ),
    getWait: (call) => ask(['wait', call], 'unknown', (tree) => classifyWait(tree, resolveCallPath(tree, call))),
  }
}
