import { createDebugger } from '../core/debug.ts'
import type { Location } from '../core/finding.ts'
import { relativePath } from '../core/places/paths.ts'
import { NO_SOURCE, type CallPath, type SequentialAwait, type SourceAnswers } from '../core/source-answers.ts'
import { isLeftToBrowser, isPrefetchedOnCondition } from './hooks/browser-only.ts'
import { isOnlyForEffects } from './hooks/effects-only.ts'
import { findSequentialSuspense } from './hooks/sequential-suspense.ts'
import { isUnrendered } from './hooks/unrendered.ts'
import { memoizePerTree, openSourceTree, type Alias, type SourceTree } from './modules/source-tree.ts'
import { readSourceWords } from './modules/source-words.ts'
import { getResultUse } from './promises/result-use.ts'
import { findSequentialAwait } from './promises/sequential-awaits.ts'
import { getWait } from './promises/wait.ts'
import { mayBeCached, mayFillCache } from './queries/caching.ts'
import { findPrefetchesUnder, resolveCallPath } from './queries/calls.ts'
import { findChoosingCall, findUnseenCaller } from './queries/helpers.ts'
import { findExample } from './routes/examples.ts'
import { findLateBoundary } from './routes/hydration-boundary.ts'
import { findReachableReader, isForOtherRoutes } from './routes/layouts.ts'
import { getEnclosingFunction, type Node } from './syntax/ast.ts'
import { getFile, getOffset } from './syntax/source-file.ts'

const debug = createDebugger('source')
const getWords = memoizePerTree((_, root: string) => readSourceWords(root).app)

function locateNode({ root }: SourceTree, node: Node | undefined): Location | undefined {
  if (!node) return undefined
  const file = getFile(node)
  const line = file.text.slice(0, node.start).split('\n').length
  return { file: relativePath(root, file.path), line, column: node.start - getOffset(file, line, 1)! + 1 }
}

/** The answer is about the later call, which `find` picks from the calls of both paths. */
function compareCalls(find: typeof findSequentialAwait) {
  return (tree: SourceTree, calls: Node[], later: CallPath): SequentialAwait | undefined => {
    const laterCalls = resolveCallPath(tree, later)
    const call = find(tree, calls, laterCalls)
    if (!call) return undefined
    const location = later[laterCalls.indexOf(call)] ?? {
      ...locateNode(tree, call)!,
      file: later[laterCalls.length - 1]!.file,
    }
    return { owner: `${location.file}@${getEnclosingFunction(call)?.start ?? 'module'}`, later: location }
  }
}

export function createSourceAnswers(root: string, aliases?: readonly Alias[]): SourceAnswers {
  let current: { tree: SourceTree; answers: Map<string, unknown> } | undefined

  /** One judgement is synchronous and may ask the same a thousand times. The next one sees the files afresh. */
  function memoize<Rest extends unknown[], Answer>(
    name: keyof SourceAnswers,
    answer: (tree: SourceTree, calls: Node[], ...rest: Rest) => Answer,
  ) {
    return (path: CallPath, ...rest: Rest): Answer => {
      if (!current) {
        current = { tree: openSourceTree(root, aliases), answers: new Map() }
        void Promise.resolve().then(() => (current = undefined))
      }
      const { tree, answers } = current
      const question = JSON.stringify([name, path, rest])
      try {
        if (!answers.has(question)) answers.set(question, answer(tree, resolveCallPath(tree, path), ...rest))
      } catch (error) {
        debug.caught(`answer ${question}`, error)
        answers.set(question, (NO_SOURCE[name] as () => unknown)())
      }
      return answers.get(question) as Answer
    }
  }

  return {
    countHelpers: memoize('countHelpers', (tree, calls) => findChoosingCall(tree, calls).index),
    findUnseenCaller: memoize('findUnseenCaller', (tree, calls, words: readonly string[], files: readonly string[]) =>
      locateNode(tree, findUnseenCaller(tree, calls, words, files)),
    ),
    getResultUse: memoize('getResultUse', getResultUse),
    mayBeCached: memoize('mayBeCached', mayBeCached),
    mayFillCache: memoize('mayFillCache', mayFillCache),
    isUnrendered: memoize('isUnrendered', (_, calls) => isUnrendered(calls)),
    findReachableReader: memoize('findReachableReader', (tree, calls, files: readonly string[], name?: string) =>
      locateNode(tree, findReachableReader(tree, calls, files, name)),
    ),
    findLateBoundary: memoize('findLateBoundary', (tree, calls, files: readonly string[]) =>
      locateNode(tree, findLateBoundary(tree, calls, files)),
    ),
    hasPrefetches: memoize('hasPrefetches', (tree) =>
      tree.mentioning('uery').some(({ program }) => findPrefetchesUnder(tree, program).length > 0),
    ),
    isSpelled: memoize('isSpelled', (tree, _, word: string) => getWords(tree, root).has(word)),
    findExample: memoize('findExample', findExample),
    getWait: memoize('getWait', getWait),
    isLeftToBrowser: memoize('isLeftToBrowser', isLeftToBrowser),
    isPrefetchedOnCondition: memoize('isPrefetchedOnCondition', isPrefetchedOnCondition),
    isForOtherRoutes: memoize('isForOtherRoutes', isForOtherRoutes),
    isOnlyForEffects: memoize('isOnlyForEffects', (_, [hook]) => isOnlyForEffects(hook)),
    findSequentialAwait: memoize('findSequentialAwait', compareCalls(findSequentialAwait)),
    findSequentialSuspense: memoize('findSequentialSuspense', compareCalls(findSequentialSuspense)),
  }
}
