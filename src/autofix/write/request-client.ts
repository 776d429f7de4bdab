// Generated options functions take a `client`. A hook leaves it out, and a loader passes the request's own, which
// holds the visitor's credentials. A prefetch without it would fetch as a guest.
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { findPrefetchesMentioning, getQueryIdentity } from '../../analysis/queries/identity.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { getImport } from '../../analysis/scopes/definitions.ts'
import { getEnclosingFunction, getProperty, unwrap, type Node } from '../../analysis/syntax/ast.ts'
import { parseSource } from '../../analysis/syntax/source-file.ts'
import { routesLoadedBy } from '../frameworks/index.ts'
import { refuse } from '../refusal.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { frameOf } from '../trace/route.ts'
import { trace, uncast } from '../trace/trace.ts'
import { input, type Value } from '../trace/value.ts'
import { applySplices, inserting } from './layout.ts'
import { addToList } from './lists.ts'
import type { Printer } from './printer.ts'

/** Where an options function comes from. Generators end its name with `Options`, unlike their other exports. */
function moduleOf(call: Node | undefined): string | undefined {
  const imported = call?.type === 'CallExpression' ? getImport(getBinding(unwrap(call.callee))) : undefined
  return imported?.name.endsWith('Options') ? imported.specifier : undefined
}

/** The key of the router's context that loaders pass as `client` to this module's options functions. */
const contextKeyFor = memoizePerTree((tree: SourceTree, specifier: string): string | undefined => {
  for (const prefetch of findPrefetchesMentioning(tree, specifier)) {
    const maker = getQueryIdentity(prefetch.arguments[0])
    if (maker?.type !== 'CallExpression' || moduleOf(maker) !== specifier) continue
    const [client, fn] = [getProperty(maker.arguments[0], 'client'), getEnclosingFunction(prefetch)]
    const [route] = client && fn ? routesLoadedBy(tree, fn) : []
    const value = client && route && trace(client.value, frameOf(tree, route))
    if (value?.kind === 'member' && fingerprint(tree, value.object) === fingerprint(tree, input('context')))
      return value.name
  }
  return undefined
})

/** Writes a call of an options function as the app's loaders make it. */
export function withRequestClient(printer: Printer, options: Value): string | undefined {
  const value = uncast(options)
  const call = value.kind === 'code' && value.node.type === 'CallExpression' ? value.node : undefined
  const specifier = moduleOf(call)
  const key = specifier && !getProperty(call!.arguments[0], 'client') && contextKeyFor(printer.frame.tree, specifier)
  if (!key) return undefined
  const client = printer.frame.route.fromContext?.(key)
  const code = printer.write(value)
  const [statement] = parseSource('call.ts', Buffer.from(code))?.program.body ?? []
  const written = statement?.type === 'ExpressionStatement' ? statement.expression : undefined
  const [given, ...others] = written?.type === 'CallExpression' ? written.arguments : [statement]
  if (!client || !written || others.length > 0 || (given && given.type !== 'ObjectExpression'))
    refuse("the app's loaders give such options a `client`, and this hook does not")
  const property = key === 'client' && printer.write(client) === key ? key : `client: ${printer.write(client)}`
  const splices = given
    ? addToList(given, [[given.properties.length, property]], printer.draft.styleOf(printer.file))
    : [inserting(code.length - 1, `{ ${property} }`)]
  return applySplices(code, splices, 0, code.length)
}
