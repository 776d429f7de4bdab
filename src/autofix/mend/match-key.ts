import { getResultUse } from '../../analysis/promises/result-use.ts'
import { findCallAt, looksLikePrefetch } from '../../analysis/queries/calls.ts'
import { contains, getCalleeName, unwrap, type Call } from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { fingerprint, makerOf, queryFingerprint } from '../trace/fingerprint.ts'
import { listParts } from '../trace/holes.ts'
import { entriesOf } from '../trace/options.ts'
import { frameOf } from '../trace/route.ts'
import { trace } from '../trace/trace.ts'
import type { Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import { layOutCall } from '../write/fold.ts'
import { indent, indentationAt, lineStart, replacing } from '../write/layout.ts'
import { findAgain } from '../write/loader-steps.ts'
import { writeOptions } from '../write/prefetch-call.ts'
import { Printer } from '../write/printer.ts'
import { quote } from '../write/quote.ts'
import { guardsIn } from '../write/statements.ts'
import { checkDropped } from './cache-readers.ts'
import type { Case, Mender } from './mender.ts'
import { checkParents, checkPortable, runsOnServer, weigh } from './risks.ts'
import { findCalls, wantedBy } from './wanted.ts'
import { ownerOf, placeOf, quoteOptions, createReader } from './wording.ts'

const METHODS: [plain: string, infinite: string][] = [
  ['query', 'infiniteQuery'],
  ['fetchQuery', 'fetchInfiniteQuery'],
  ['prefetchQuery', 'prefetchInfiniteQuery'],
  ['ensureQueryData', 'ensureInfiniteQueryData'],
]

function rewrite(subject: Case, call: Call, draft: Draft): void {
  const { tree } = subject
  const { route, reads } = wantedBy(subject, call)
  const [read, ...others] = reads
  if (!route.loader || !contains(route.loader, call)) refuse("the prefetch is not in the loader of the hook's route")
  if (!read || others.length > 0) refuse('the hook reads several queries that the loader lacks')
  const frame = frameOf(tree, route)
  const current = trace(call.arguments[0]!, frame)
  const itemsOf = (options: Value): string[] =>
    listParts(options).flatMap((part) => (part.kind === 'item' ? fingerprint(tree, part) : []))
  if (new Set([...itemsOf(current), ...itemsOf(read.options)]).size > 0)
    refuse('the prefetch or the hook runs once for each item of a list')
  const method = METHODS.find((pair) => pair.includes(getCalleeName(call)!))![read.isInfinite ? 1 : 0]
  if (method === getCalleeName(call) && queryFingerprint(tree, current) === queryFingerprint(tree, read.options))
    refuse('both already build the key with the same code')
  const keepsType = method === getCalleeName(call) && makerOf(tree, current) === makerOf(tree, read.options)
  if (!keepsType && getResultUse(tree, [call]) !== 'unused')
    refuse("the loader uses the prefetch's result, which would change")

  const printer = new Printer(draft, frame, call)
  const written = writeOptions(printer, read)
  // What the prefetch alone was given, such as a `staleTime`, stays.
  const own = entriesOf(read.options).map(({ name }) => name)
  const extras = entriesOf(current).flatMap(({ name, node }) =>
    name && node && contains(call, node) && !name.startsWith('query') && !own.includes(name) ? getText(node) : [],
  )
  const options =
    extras.length === 0 ? written : [...(typeof written === 'string' ? [`...${written}`] : written), ...extras]
  if (printer.edit.declared.size > 0) refuse("the hook's key rests on data that the loader does not have at that point")
  draft.tidy(printer.file)
  weigh(subject, draft)
  checkDropped(draft, call, route, subject.finding.difference?.prefetchedKey, findCalls(subject)[0])
  const [clause] = read.clauses.filter(
    ({ values: [value], isPremise }) => !(isPremise && value?.kind === 'data' && printer.insistsOn(value)),
  )
  if (clause) draft.doubt(`The prefetch may run where the hook does not: that depends on ${quote(clause.source)}.`)
  const later = guardsIn(tree, route.loader).find((guard) => guard.end > call.end || contains(guard, call))
  if (later) draft.doubt(`The new key would be fetched ahead of ${quote(later)}, which may turn a visitor away.`)
  if (runsOnServer(route, subject)) checkPortable(read, draft)
  checkParents(route, draft)
  route.admit?.(read, draft, printer.edit, subject.queries)
  printer.edit.steps.push((loader, style) => {
    const again = findAgain(loader, call) as Call
    const callee = unwrap(again.callee)
    const { start } = callee.type === 'MemberExpression' ? callee.property : callee
    const room = style.width - (start - lineStart(getFile(again), start)) - 1
    return [
      replacing(
        { start, end: again.end },
        indent(layOutCall(method, options, room, style), indentationAt(getFile(again), start)),
      ),
    ]
  })
}

export const matchKey: Mender = (subject) => {
  const { finding, tree } = subject
  const calls = findCalls(subject)
  const call = finding.related && findCallAt(tree, finding.related.location)
  if (calls.length === 0 || !call || !looksLikePrefetch(call) || !call.arguments[0]) return undefined
  const { call: hook, options } = createReader(tree, calls)
  const kind = finding.cause === 'plain-vs-infinite' ? " Use the method of the hook's kind, plain or infinite." : ''
  return {
    advice: [
      `In ${placeOf(tree, call)}, prefetch what ${ownerOf(hook) ?? 'the page'} reads, ${options}, in place of ${quoteOptions(call)}.${kind}`,
    ],
    place: call,
    write: (draft) => rewrite(subject, call, draft),
  }
}
