import { coldFetch } from '../../audit/facts/history.ts'
import { staleTimeAdvice } from '../../audit/phrases.ts'
import { calleeName, descendants, type Node } from '../../source/ast.ts'
import { isPrefetchCall } from '../../source/calls.ts'
import { loaderDataUse } from '../../source/loader-data.ts'
import { relayedBy } from '../../source/relays.ts'
import { bindingOf } from '../../source/scope.ts'
import { textOf } from '../../source/source-file.ts'
import { functionBehind } from '../../source/usages.ts'
import { frameOf, type Route } from '../frameworks/route.ts'
import { attempt, Refusal, refuse } from '../refusal.ts'
import { makerOf, queryFingerprint } from '../trace/fingerprint.ts'
import { optionOf } from '../trace/options.ts'
import type { Read } from '../trace/reads.ts'
import { trace } from '../trace/trace.ts'
import { awaitBeside, type Surroundings } from '../write/await-beside.ts'
import { Draft } from '../write/draft.ts'
import { makeAsync, makeBlock } from '../write/loader-steps.ts'
import { dataName } from '../write/names.ts'
import { writePrefetch } from '../write/prefetch-call.ts'
import { Printer } from '../write/printer.ts'
import type { Case, Mender } from './mender.ts'
import { callsOf, wantedBy, type Wanted } from './wanted.ts'
import { fileName, ownerOf, placeOf, readerOf } from './wording.ts'

function surroundingsOf({ draft, frame: { tree, route }, scope }: Printer, { options }: Read): Surroundings {
  const { loader } = route
  const name = options.kind === 'code' ? dataName(options.node) : 'data'
  const helpers = (loader ? descendants(loader) : []).filter((node) => {
    const helper = node.type === 'CallExpression' && functionBehind(tree, node.callee)
    const relayed = helper && relayedBy(tree, node)
    const body = helper ? descendants(relayed || helper) : []
    return body.some(isPrefetchCall) && !body.some(({ type }) => type === 'ThrowStatement')
  })
  return {
    helpers: new Set(helpers.map(calleeName)),
    get isResultRead() {
      return !loader || loaderDataUse(tree, loader) !== 'unused'
    },
    namePromise: () => draft.freshName(`${name}Prefetch`, scope),
    nameFor: (call: Node) => draft.freshName(dataName(call), scope),
  }
}

/** A server has no page for a URL such as `/api/posts` to be relative to. */
function refuseRelativeUrl({ options, frame }: Read): void {
  const queryFn = optionOf(options, 'queryFn', frame)
  const own =
    queryFn?.kind === 'code' ? descendants(queryFn.node) : queryFn?.kind === 'name' ? [queryFn.binding.id] : []
  const called = own.flatMap((node) => (node.type === 'Identifier' && functionBehind(frame.tree, node)) || [])
  for (const node of [...own, ...called.flatMap((fn) => descendants(fn))]) {
    const url =
      node.type === 'CallExpression' && textOf(node.callee) === 'fetch' && !bindingOf(node.callee) && node.arguments[0]
    if (url && ['Literal', 'TemplateLiteral'].includes(url.type) && textOf(url)[1] === '/')
      refuse('the query function fetches a relative URL, which fails on a server')
  }
}

function addRead(draft: Draft, route: Route, read: Read): void {
  const printer = new Printer(draft, frameOf(draft.tree, route))
  const added = draft.once(printer.edit, () => new Set<string>())
  const print = queryFingerprint(draft.tree, read.options)
  if (added.has(print)) return
  added.add(print)
  const prefetch = writePrefetch(printer, read)
  printer.edit.steps.push(makeBlock, makeAsync, awaitBeside(prefetch, surroundingsOf(printer, read)))
}

/** A test that renders a route's component alone says nothing about a loader that asks for this kind of query. */
function isInSkippedLoader({ tree, judgement: { load } }: Case, { route, reads }: Wanted): boolean {
  if (load.sawServerRender || !route.loader) return false
  if ([...load.queries.values()].some(({ server }) => server.prefetches.length > 0)) return false
  const makers = descendants(route.loader)
    .filter(isPrefetchCall)
    .flatMap(({ arguments: [given] }) => (given && makerOf(tree, trace(given, frameOf(tree, route)))) ?? [])
  return reads.every(({ options }) => makers.includes(makerOf(tree, options) ?? ''))
}

export const addPrefetch: Mender = (subject) => {
  const { finding, judgement, tree } = subject
  const calls = callsOf(subject)
  if (calls.length === 0) return undefined
  const { call: hook, options } = readerOf(calls)
  const wanted = attempt(() => wantedBy(subject))
  if (wanted instanceof Refusal) {
    return {
      advice: `${placeOf(tree, hook)} reads ${options}. ${finding.fix}`,
      write() {
        throw wanted
      },
    }
  }
  const { route, reads } = wanted
  if (isInSkippedLoader(subject, wanted)) {
    return {
      advice: `The loader in ${fileName(tree, route.site)} prefetches a query like ${options}, but it did not run. Run it before the render, with the same client.`,
    }
  }
  const query = judgement.subjects.get(finding)
  const fetch = query && coldFetch(query)
  const action = route.loader ? 'have the loader prefetch' : 'give the route a loader that prefetches'
  return {
    advice: `In ${fileName(tree, route.loader ?? route.site)}, ${action} what ${ownerOf(hook) ?? 'the page'} reads: ${options}.${fetch ? staleTimeAdvice(fetch) : ''}`,
    write(draft) {
      if (judgement.load.sawServerRender && finding.rule !== 'fetch-on-navigation') reads.forEach(refuseRelativeUrl)
      // One hook can stand for several queries. Those that can be prefetched need not wait for the rest.
      const isPossible = (read: Read): boolean =>
        !(attempt(() => addRead(new Draft(tree, draft.library), route, read)) instanceof Refusal)
      const possible = reads.length > 1 ? reads.filter(isPossible) : []
      for (const read of possible.length > 0 ? possible : reads) addRead(draft, route, read)
    },
  }
}
