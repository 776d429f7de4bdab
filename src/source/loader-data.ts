import {
  ancestors,
  calleeName,
  callOf,
  callTaking,
  contains,
  descendants,
  functionName,
  nameOf,
  propertyOf,
  stringValue,
  unwrap,
  wrapped,
  type Call,
  type Fn,
  type Node,
} from './ast.ts'
import { definitionOf } from './definitions.ts'
import { bindingOf } from './scope.ts'
import { fileOf } from './source-file.ts'
import type { SourceTree } from './source-tree.ts'

export type Use = 'used' | 'unused' | 'unknown'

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
  const isCurried = callOf(node) !== undefined
  return !isCurried && ROUTE_MAKERS.has(calleeName(node) ?? calleeName(unwrap(node.callee)))
}

/** A file route's id. Code routes get theirs from their parents. */
export function fileRouteId(route: Call): string | undefined {
  const maker = unwrap(route.callee)
  if ((calleeName(maker) ?? calleeName(route))?.startsWith('createRoot')) return '__root__'
  return maker.type === 'CallExpression' ? stringValue(maker.arguments[0]) : undefined
}

export function strongest(uses: Use[]): Use {
  return uses.includes('used') ? 'used' : uses.includes('unknown') ? 'unknown' : 'unused'
}

/** The route that a mention of loader data is about: its call, its id, or nothing if it could be any. */
function routeMeant(tree: SourceTree, mention: Node): Call | string | undefined {
  const member = mention.parent?.type === 'MemberExpression' && mention.parent.property === mention && mention.parent
  if (nameOf(mention) === 'loaderData') return member ? undefined : ancestors(mention).find(isRouteCall)
  if (!member) return stringValue(propertyOf(callOf(mention)?.arguments[0], 'from')?.value)
  const owner = definitionOf(tree, member.object)
  if (owner.type !== 'CallExpression') return undefined
  return calleeName(owner) === 'getRouteApi' ? stringValue(owner.arguments[0]) : [owner].find(isRouteCall)
}

function useBy(tree: SourceTree, mention: Node, route: Call | undefined, loader: Fn): Use {
  const inSameFile = fileOf(mention) === fileOf(loader)
  const meant = route && routeMeant(tree, mention)
  if (!route || meant === undefined) return inSameFile ? 'used' : 'unknown'
  const id = fileRouteId(route)
  if (typeof meant === 'string') return id === undefined ? 'unknown' : meant === id ? 'used' : 'unused'
  return meant === route || (id !== undefined && fileRouteId(meant) === id) ? 'used' : 'unused'
}

/** Whether anything reads what this function returns as loader data. Gives nothing if it is no loader. */
export function loaderDataUse(tree: SourceTree, loader: Fn): Use | undefined {
  if (!['loader', 'clientLoader'].includes(functionName(loader) ?? '')) return undefined
  const object = wrapped(loader).parent?.parent
  const maker = object && callTaking(object)
  const route = isRouteCall(maker) ? maker : undefined
  const file = fileOf(loader)
  // React Router also hands the data to `meta`, under the name `data`.
  if (!route && file.program.body.some((node) => node.type === 'ExportNamedDeclaration' && declaresMeta(node)))
    return 'used'
  const mentions = [...new Set([file, ...tree.mentioning('oaderData')])]
    .flatMap(({ program }) => descendants(program, ({ type }) => type !== 'ImportDeclaration'))
    .filter(
      (node) => node.type === 'Identifier' && ['loaderData', 'useLoaderData', 'useRouteLoaderData'].includes(node.name),
    )
    .filter((node) => !contains(loader, node) && !(nameOf(node) === 'loaderData' && bindingOf(node)))
  const use = strongest(mentions.map((mention) => useBy(tree, mention, route, loader)))
  // Without a router that we know, a function named `loader` may be called by anything.
  return route || use === 'used' ? use : undefined
}

function declaresMeta(statement: Node): boolean {
  return descendants(statement, ({ type }) => type === 'VariableDeclaration').some(
    (node) => 'id' in node && nameOf(node.id) === 'meta',
  )
}
