import type { SourceTree } from '../modules/source-tree.ts'
import { getBinding } from '../scopes/bindings.ts'
import { resolveDefinition } from '../scopes/definitions.ts'
import {
  contains,
  getAncestors,
  getCallByArgument,
  getCallByCallee,
  getCalleeName,
  getDescendants,
  getFunctionName,
  getName,
  getOutermostWrapper,
  getProperty,
  getStringValue,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../syntax/ast.ts'
import { getFile } from '../syntax/source-file.ts'

export type ResultUse = 'used' | 'unused' | 'unknown'

const ROUTE_MAKERS = new Set<string | undefined>([
  'createFileRoute',
  'createLazyFileRoute',
  'createRoute',
  'createRootRoute',
  'createRootRouteWithContext',
])

/** Whether it makes a TanStack route, as `createRoute({…})` and `createFileRoute('/id')({…})` do. */
export function isRouteCall(node: Node | null | undefined): node is Call {
  if (node?.type !== 'CallExpression') return false
  const isCurried = getCallByCallee(node) !== undefined
  return !isCurried && ROUTE_MAKERS.has(getCalleeName(node) ?? getCalleeName(unwrap(node.callee)))
}

/** A file route's id. Code routes get theirs from their parents. */
export function getFileRouteId(route: Call): string | undefined {
  const maker = unwrap(route.callee)
  if ((getCalleeName(maker) ?? getCalleeName(route))?.startsWith('createRoot')) return '__root__'
  return maker.type === 'CallExpression' ? getStringValue(maker.arguments[0]) : undefined
}

export function mergeUses(uses: ResultUse[]): ResultUse {
  return uses.includes('used') ? 'used' : uses.includes('unknown') ? 'unknown' : 'unused'
}

/** The route that a mention of loader data is about: its call, its id, or nothing if it could be any. */
function findMentionedRoute(tree: SourceTree, mention: Node): Call | string | undefined {
  const member = mention.parent?.type === 'MemberExpression' && mention.parent.property === mention && mention.parent
  if (getName(mention) === 'loaderData') return member ? undefined : getAncestors(mention).find(isRouteCall)
  if (!member) return getStringValue(getProperty(getCallByCallee(mention)?.arguments[0], 'from')?.value)
  const owner = resolveDefinition(tree, member.object)
  if (owner.type !== 'CallExpression') return undefined
  return getCalleeName(owner) === 'getRouteApi' ? getStringValue(owner.arguments[0]) : [owner].find(isRouteCall)
}

function classifyMention(tree: SourceTree, mention: Node, route: Call | undefined, loader: Fn): ResultUse {
  const inSameFile = getFile(mention) === getFile(loader)
  const meant = route && findMentionedRoute(tree, mention)
  if (!route || meant === undefined) return inSameFile ? 'used' : 'unknown'
  const id = getFileRouteId(route)
  if (typeof meant === 'string') return id === undefined ? 'unknown' : meant === id ? 'used' : 'unused'
  return meant === route || (id !== undefined && getFileRouteId(meant) === id) ? 'used' : 'unused'
}

/** Whether anything reads what this function returns as loader data. Gives nothing if it is no loader. */
export function getLoaderDataUse(tree: SourceTree, loader: Fn): ResultUse | undefined {
  if (!['loader', 'clientLoader'].includes(getFunctionName(loader) ?? '')) return undefined
  const object = getOutermostWrapper(loader).parent?.parent
  const maker = object && getCallByArgument(object)
  const route = isRouteCall(maker) ? maker : undefined
  const file = getFile(loader)
  // React Router also hands the data to `meta`, under the name `data`.
  if (!route && file.program.body.some((node) => node.type === 'ExportNamedDeclaration' && declaresMeta(node)))
    return 'used'
  const mentions = [...new Set([file, ...tree.mentioning('oaderData')])]
    .flatMap(({ program }) => getDescendants(program, ({ type }) => type !== 'ImportDeclaration'))
    .filter(
      (node) => node.type === 'Identifier' && ['loaderData', 'useLoaderData', 'useRouteLoaderData'].includes(node.name),
    )
    .filter((node) => !contains(loader, node) && !(getName(node) === 'loaderData' && getBinding(node)))
  const use = mergeUses(mentions.map((mention) => classifyMention(tree, mention, route, loader)))
  // Without a router that we know, a function named `loader` may be called by anything.
  return route || use === 'used' ? use : undefined
}

function declaresMeta(statement: Node): boolean {
  return getDescendants(statement, ({ type }) => type === 'VariableDeclaration').some(
    (node) => 'id' in node && getName(node.id) === 'meta',
  )
}
