// An app can show that it keeps a query out of the HTML on purpose: it prefetches it, but not everywhere or for all.
import { ancestors, functionName, isFunction, type Call, type Node } from './ast.ts'
import { branchesAround } from './conditions.ts'
import { identityIn, isSameQuery, namingCall, prefetchesLike } from './identity.ts'
import { resultUse } from './result-use.ts'
import { runsOnlyInBrowser } from './sides.ts'
import { fileOf } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

const LOADERS = ['loader', 'beforeLoad', 'clientLoader', 'load']

/** `hook` is the hook's call, and then its callers. */
export function isPrefetchedOnCondition(tree: SourceTree, hook: Node[]): boolean {
  const read = namingCall(hook)?.identity
  const isConditional = (call: Call): boolean => branchesAround(call).some(({ test }) => test)
  return read !== undefined && prefetchesLike(tree, read).some(isConditional)
}

/**
 * A constant query counts wherever the app prefetches it. One with arguments counts only in a loader in one of
 * `paths`, since elsewhere the browser is warming the cache for another page.
 */
export function isLeftToBrowser(tree: SourceTree, hook: Node[], paths: readonly string[]): boolean {
  const read = namingCall(hook)?.identity
  if (!read) return false
  const nearby = [fileOf(read), ...paths.map((path) => tree.file(path))]
  const isOwn = (call: Call): boolean => nearby.includes(fileOf(call))
  const isInOwnLoader = (call: Call): boolean =>
    isOwn(call) && ancestors(call).some((node) => isFunction(node) && LOADERS.includes(functionName(node) ?? ''))
  const calls = prefetchesLike(tree, read).filter(
    (call) => isSameQuery(read, identityIn(call.arguments[0])!) ?? isInOwnLoader(call),
  )
  const inBrowser = calls.filter((call) => runsOnlyInBrowser(tree, call))
  // What this page's own loaders say outweighs another page's. Otherwise a call on the server means it for the HTML.
  const deciding = inBrowser.some(isOwn) ? calls.filter(isOwn) : calls
  const isForHtml = (call: Call): boolean => !inBrowser.includes(call) && resultUse(tree, [call]) !== 'used'
  return inBrowser.length > 0 && !deciding.some(isForHtml)
}
