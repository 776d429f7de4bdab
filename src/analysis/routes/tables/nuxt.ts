import type { Route } from '../../../core/routes.ts'
import { getDescendants, getProperty, getStringValue, getAncestors, type Node } from '../../syntax/ast.ts'
import { parseSource } from '../../syntax/source-file.ts'
import { joinNested } from './table.ts'

function findComponent(record: Node): string | undefined {
  const component = getProperty(record, 'component')
  const loading = component && getDescendants(component).find(({ type }) => type === 'ImportExpression')
  return loading?.type === 'ImportExpression' ? getStringValue(loading.source) : undefined
}

/** A page's own `path` goes first, as in `meta?.path ?? "/posts"`, and is known only where Nuxt has read it. */
function getPath(record: Node): string | undefined {
  const path = getProperty(record, 'path')?.value
  return getStringValue(path?.type === 'LogicalExpression' ? path.right : path)
}

/** `code` is the module of route records that Nuxt generates for Vue Router. */
export function listNuxtRoutes(code: string): Route[] {
  const program = parseSource('routes.mjs', Buffer.from(code))?.program
  const isRecord = (node: Node): boolean => node.type === 'ObjectExpression' && getPath(node) !== undefined
  return (program ? getDescendants(program) : []).filter(isRecord).flatMap((record) => {
    const file = findComponent(record)
    const chain = [record, ...getAncestors(record).filter(isRecord)].toReversed()
    const modules = chain.flatMap((each) => findComponent(each) ?? [])
    return file ? { pattern: joinNested(chain.map(getPath)), file, modules } : []
  })
}
