// What Next.js adds to the risks of a prefetch: its line between server and client, and the pages that it builds ahead.
import type { QueryFacts } from '../../core/facts/collector.ts'
import { findColdFetch } from '../../core/facts/history.ts'
import { quoteKey } from '../../core/phrases.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import {
  findClientOnlyImport,
  hasDirective,
  isClientModule,
  listServerModules,
} from '../../analysis/routes/next-project.ts'
import { findExport, getExternalName, resolveBinding, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import {
  getCalleeName,
  getDescendants,
  getEnclosingFunction,
  getName,
  getStringValue,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getBranchConditions } from '../../analysis/syntax/conditions.ts'
import { getFile, getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { listParts } from '../trace/holes.ts'
import { entriesOf, isFetchOption } from '../trace/options.ts'
import type { Read } from '../trace/reads.ts'
import type { Value } from '../trace/value.ts'
import { pathFrom, type Draft } from '../write/draft.ts'
import { holdsComponents } from '../write/modules.ts'
import { quote } from '../write/quote.ts'
import { takesProp } from './next-inputs.ts'

const READS_REQUEST = new Set<string | undefined>(['cookies', 'headers', 'connection', 'unstable_noStore'])

/** Everything that the prefetch is made of: its options, and the conditions that it carries. */
export function listValues({ options, clauses }: Read): Value[] {
  const fetched = entriesOf(options).filter(isFetchOption)
  return [...fetched.map(({ value }) => value), ...clauses.flatMap(({ values }) => values)].flatMap(listParts)
}

/** The app's code that a prefetch with these parts can run. */
export function codeBehind(tree: SourceTree, values: Value[]): Node[] {
  // A component's own variables are holes, which are among the parts.
  const isTopLevel = (definition: Node): boolean => getEnclosingFunction(definition) === undefined
  const roots = values.flatMap((part) =>
    part.kind === 'code' ? part.node : part.kind === 'name' ? resolveBinding(tree, part.binding.id)!.declaration : [],
  )
  return getReachableCode(tree, roots, isTopLevel)
}

/** What a client module declares is moved out of it. Any other module comes as it is, and must be fit for the server. */
export function assertFitForServer(tree: SourceTree, code: Node[]): void {
  const name = (file: SourceFile): string => `\`${pathFrom(tree.root, file)}\``
  const stays = (file: SourceFile): boolean => !holdsComponents(tree, file)
  for (const node of code) {
    const origin = node.type === 'Identifier' && stays(getFile(node)) && resolveBinding(tree, node)
    const isValue = origin && !origin.declaration.type.startsWith('TS')
    if (isValue && isClientModule(tree, getFile(origin.id)))
      refuse(
        `${name(getFile(node))} takes \`${getName(node)}\` from ${name(getFile(origin.id))}, which is for the client alone`,
      )
  }
  for (const file of [...new Set(code.map(getFile))].filter(stays).flatMap((each) => listServerModules(tree, each))) {
    const imported = findClientOnlyImport(file)
    if (imported) refuse(`the query needs ${name(file)}, whose \`${imported}\` a Server Component may not import`)
  }
}

/** Whether it is a call that has Next.js render its route anew for each request. */
export function makesDynamic(tree: SourceTree, node: Node): boolean {
  if (node.type === 'Property') return /^(cache:\s*.no-(store|cache).|revalidate:\s*0)$/.test(getText(node))
  return node.type === 'CallExpression' && READS_REQUEST.has(getExternalName(tree, node.callee))
}

function settingOf(tree: SourceTree, component: Fn, name: string): string | undefined {
  const exported = findExport(tree, getFile(component), name)
  const value = exported && resolveDefinition(tree, exported)
  return value && (getStringValue(value) ?? getText(value))
}

/** Whether a page and its layouts are known to render for each request as they are. */
export function isDynamic(tree: SourceTree, components: Fn[], hasParams: boolean): boolean {
  const some = (name: string, ...values: string[]): boolean =>
    components.some((component) => values.includes(settingOf(tree, component, name) ?? ''))
  if (some('dynamic', 'force-static', 'error')) return false
  if (some('dynamic', 'force-dynamic') || some('revalidate', '0')) return true
  const isListed = components.some((component) => findExport(tree, getFile(component), 'generateStaticParams'))
  if (hasParams && !isListed) return true
  const alwaysReads = (node: Node): boolean =>
    getCalleeName(node) !== undefined && makesDynamic(tree, node) && getBranchConditions(node).length === 0
  return components.some(
    (component) =>
      !hasDirective(getFile(component), 'use client') &&
      (takesProp(component, 'searchParams') || getDescendants(component).some(alwaysReads)),
  )
}

export function doubtStatic(draft: Draft, cause: string | Node): void {
  const subject = typeof cause === 'string' ? cause : quote(cause)
  draft.doubt(`The route is not known to be dynamic, and ${subject} would have Next.js render it for each request.`)
}

/** What the page load showed of the queries. `isBuiltAhead` says that the page may be rendered once, for everyone. */
export function weighForNext(draft: Draft, queries: QueryFacts[], isBuiltAhead: boolean, carried: RegExp): void {
  for (const query of queries) {
    const key = quoteKey(query)
    if (isBuiltAhead && query.audience === 'personal')
      draft.doubt(`${key} is personal, and a static page is built once, for everyone.`)
    if (isBuiltAhead && findColdFetch(query)?.staleTime === Number.MAX_SAFE_INTEGER)
      draft.doubt(`${key} never turns stale, so a static page would show for good what it was at the build.`)
    const types = query.browser.ends.flatMap(({ shape }) => shape?.types ?? [])
    const [, type] = types.find(([, name]) => !carried.test(name)) ?? []
    if (type) draft.doubt(`The data of ${key} holds \`${type}\`, which Next.js refuses to send.`)
  }
}
