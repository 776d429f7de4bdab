// Who else may want a query that is about to lose its prefetch.
import type { QueryKey } from '../../core/events.ts'
import { canReject, getEffects, isPure } from '../../analysis/effects/side-effects.ts'
import { listLoadedModules } from '../../analysis/modules/import-graph.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { skipSteps } from '../../analysis/promises/walk.ts'
import { CACHE_READS, isPrefetchCall, isQueryHook, RESULTLESS_METHODS } from '../../analysis/queries/calls.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { contains, getCalleeName, getCalls, getProperty, type Call, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, type SourceFile } from '../../analysis/syntax/source-file.ts'
import type { Route } from '../frameworks/route.ts'
import { queryFingerprint } from '../trace/fingerprint.ts'
import { hasFixedStart, mayBeKey, mayHaveKey } from '../trace/keys.ts'
import { frameOf } from '../trace/route.ts'
import { argumentsOf, member } from '../trace/trace.ts'
import type { Draft } from '../write/draft.ts'
import { quote } from '../write/quote.ts'
import { placeOf } from './wording.ts'

/** The routes inside a layout are not among its imports, so any module that reads the cache may be one of theirs. */
function below(tree: SourceTree, route: Route): SourceFile[] {
  const hasOutlet = listLoadedModules(tree, getFile(route.site)).some(({ text }) => text.includes('Outlet'))
  return hasOutlet || !route.parts.component ? ['getQuer', 'setQuer'].flatMap(tree.mentioning) : []
}

function createReader(
  draft: Draft,
  prefetch: Call,
  route: Route,
  key: QueryKey | undefined,
  besides?: Node,
): Node | undefined {
  const { tree } = draft
  const frame = frameOf(tree, route)
  const sites = [route, ...(route.parents() ?? [])].map(({ site }) => site)
  const files = new Set([
    ...sites.flatMap((site) => listLoadedModules(tree, getFile(site))),
    ...(route.isLayout ? below(tree, route) : []),
  ])
  const mayRead = (call: Call): boolean => {
    const method = getCalleeName(call)
    const takesOptions = isQueryHook(tree, call) || (isPrefetchCall(tree, call) && !RESULTLESS_METHODS.has(method))
    if (call === prefetch || call === besides || (!takesOptions && !CACHE_READS.has(method))) return false
    const given = argumentsOf(call, frame)(0)
    // Hooks and fetches get their own data if they must, so only one that is seen to name this query counts.
    if (takesOptions && queryFingerprint(tree, given) === queryFingerprint(tree, argumentsOf(prefetch, frame)(0)))
      return true
    if (takesOptions) return key !== undefined && hasFixedStart(given, frame) && mayHaveKey(given, key, frame)
    const filter = getProperty(call.arguments[0], 'queryKey')
    return !key || mayBeKey(filter ? member(given, 'queryKey') : given, key, frame)
  }
  return [...files]
    .filter(({ text }) => /Quer(y|ies)/.test(text))
    .flatMap(({ program }) => getCalls(program))
    .find(mayRead)
}

/** Whether anything goes with a prefetch but its request. */
export function checkDropped(draft: Draft, call: Call, route: Route, key: QueryKey | undefined, besides?: Node): void {
  const { tree } = draft
  const promise = skipSteps(call, ({ kind }) => kind === 'method').value
  if (canReject(tree, promise) !== 'no' || getEffects(tree, promise).throws !== 'no')
    draft.doubt(`${quote(promise)} can throw, which may be how the route answers 404 or turns a visitor away.`)
  else if (!isPure(tree, promise)) draft.doubt(`${quote(promise)} may do more than fetch.`)
  const seeds = getReachableCode(tree, call.arguments).find(
    (node) => getCalleeName(node)?.startsWith('setQuer') && !contains(node, call),
  )
  if (seeds) draft.doubt(`Its query function fills the cache for other queries, with ${quote(seeds)}.`)
  const reader = createReader(draft, call, route, key, besides)
  if (reader) draft.doubt(`${placeOf(tree, reader)} may read the prefetched key, with ${quote(reader)}.`)
  const [unread] = tree.unread.keys()
  if (unread) draft.doubt('A file that could not be read may use the prefetched key.')
}
