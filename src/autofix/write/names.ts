import { looksLikePrefetch } from '../../analysis/queries/calls.ts'
import {
  getCalleeName,
  getDescendants,
  getName,
  getReceiver,
  getStringValue,
  unwrap,
  type Node,
} from '../../analysis/syntax/ast.ts'

const FILLER = new Set([
  'get',
  'fetch',
  'load',
  'require',
  'ensure',
  'use',
  'query',
  'queries',
  'options',
  'opts',
  'key',
  'keys',
  'infinite',
  'api',
  'trpc',
  'orpc',
])
const RESERVED = new Set([
  'class',
  'default',
  'function',
  'import',
  'export',
  'new',
  'case',
  'package',
  'public',
  'private',
  'static',
  'interface',
  'enum',
  'delete',
  'switch',
  'return',
])

function camelCase(text: string | undefined): string | undefined {
  const words = (text?.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [])
    .map((word) => word.toLowerCase())
    .filter((word) => !FILLER.has(word))
  const name = words.map((word, index) => (index === 0 ? word : word[0]!.toUpperCase() + word.slice(1))).join('')
  return name && !RESERVED.has(name) ? name : undefined
}

/** A key's own words say what it fetches. The name of the helper that builds it may only name the app. */
function wordsOfTexts(parts: (Node | null)[]): string | undefined {
  return camelCase(
    parts
      .flatMap((part) => getStringValue(part?.type === 'ConditionalExpression' ? part.alternate : part) ?? [])
      .slice(0, 2)
      .join(' '),
  )
}

function wordsIn(node: Node): string | undefined {
  const inner = unwrap(node)
  if (inner.type === 'MemberExpression') return wordsIn(inner.object) ?? camelCase(getName(inner))
  if (inner.type === 'CallExpression')
    return (
      (inner.parent?.type === 'Property' && wordsOfTexts(inner.arguments)) ||
      (wordsIn(inner.callee) ?? (inner.arguments[0] && wordsIn(inner.arguments[0])))
    )
  if (inner.type === 'SpreadElement') return wordsIn(inner.argument)
  if (inner.type === 'Property') return wordsIn(inner.value)
  if (inner.type === 'ObjectExpression') {
    const source = inner.properties.find((entry) => getName(entry) === 'queryKey') ?? inner.properties[0]
    return source && wordsIn(source)
  }
  if (inner.type === 'ArrayExpression') return wordsOfTexts(inner.elements)
  return camelCase(getName(inner))
}

/** What the app would call the data of these options or this call: `product` for `productQuery(id)`. */
export function dataName(node: Node): string {
  if (getCalleeName(node) === 'all') return 'results'
  const prefetch = getDescendants(node).find(looksLikePrefetch)
  const source =
    prefetch?.arguments[0] ??
    (node.type === 'CallExpression' && getCalleeName(node) === 'catch' ? getReceiver(node) : node)
  return (source && wordsIn(source)) ?? 'data'
}
