// An app can show that it keeps a query out of the HTML on purpose: it prefetches it, but not everywhere or for all.
import { runsOnlyInBrowser } from '../effects/environment.ts'
import type { SourceTree } from '../modules/source-tree.ts'
import { getResultUse } from '../promises/result-use.ts'
import { findIdentifyingCall, findSimilarPrefetches, getQueryIdentity, isSameQuery } from '../queries/identity.ts'
import { getAncestors, getFunctionName, isFunction, type Call, type Node } from '../syntax/ast.ts'
import { getBranchConditions } from '../syntax/conditions.ts'
import { getFile } from '../syntax/source-file.ts'

const LOADERS = ['loader', 'beforeLoad', 'clientLoader', 'load']

/** `hook` is the hook's call, and then its callers. */
export function isPrefetchedOnCondition(tree: SourceTree, hook: Node[], paths: readonly string[]): boolean {
  const read = findIdentifyingCall(hook)?.identity
  if (!read) return false
  const own = [...hook.map(getFile), ...paths.map((path) => tree.file(path))]
  return findSimilarPrefetches(tree, read).some(
    (call) =>
      own.includes(getFile(call)) &&
      isSameQuery(read, getQueryIdentity(call.arguments[0])!) !== false &&
      getBranchConditions(call).some(({ test }) => test),
  )
}

/**
 * A constant query counts wherever the app prefetches it. One with arguments counts only in a loader in one of
 * `paths`, since elsewhere the browser is warming the cache for another page.
 */
export function isLeftToBrowser(tree: SourceTree, hook: Node[], paths: readonly string[]): boolean {
  const read = findIdentifyingCall(hook)?.identity
  if (!read) return false
  const nearby = [getFile(read), ...paths.map((path) => tree.file(path))]
  const isOwn = (call: Call): boolean => nearby.includes(getFile(call))
  const isInOwnLoader = (call: Call): boolean =>
    isOwn(call) && getAncestors(call).some((node) => isFunction(node) && LOADERS.includes(getFunctionName(node) ?? ''))
  const calls = findSimilarPrefetches(tree, read).filter(
    (call) => isSameQuery(read, getQueryIdentity(call.arguments[0])!) ?? isInOwnLoader(call),
  )
  const inBrowser = calls.filter((call) => runsOnlyInBrowser(tree, call))
  // What this page's own loaders say outweighs another page's. Otherwise a call on the server means it for the HTML.
  const deciding = inBrowser.some(isOwn) ? calls.filter(isOwn) : calls
  const isForHtml = (call: Call): boolean => !inBrowser.includes(call) && getResultUse(tree, [call]) !== 'used'
  return inBrowser.length > 0 && !deciding.some(isForHtml)
}
