// Which requests are known to change nothing, and so may be repeated.
import type { QueryKey } from '../../../core/events.ts'

export interface Outgoing {
  method: string
  url: string
  /** Absent unless it is text. */
  body?: string
}

const STRING_OR_COMMENT = /"""[^]*?"""|"(?:\\.|[^"\\])*"|#.*/g
const INNERMOST = /\{[^{}()]*\}|\([^{}()]*\)/g

function hasOnlyQueries(document: unknown): boolean {
  if (typeof document !== 'string') return false
  let outline = document.replace(STRING_OR_COMMENT, '')
  if (!/^\s*(\{|(query|fragment)\b)[^]*\}\s*$/.test(outline)) return false
  while (outline.search(INNERMOST) >= 0) outline = outline.replace(INNERMOST, ' ')
  return !/\b(mutation|subscription)\b/.test(outline)
}

function isGraphqlQuery(body = ''): boolean {
  try {
    const operations: unknown[] = [JSON.parse(body)].flat()
    return operations.length > 0 && operations.every((operation) => hasOnlyQueries(Object(operation).query))
  } catch {
    return false
  }
}

/** tRPC and oRPC say in a key that its procedure is a query: `[['post', 'list'], { type: 'query' }]`. */
function callsOnlyQueries(url: string, keys: QueryKey[]): boolean {
  const procedures = keys.flatMap(([path, details]) =>
    Array.isArray(path) && ['query', 'infinite'].includes(Object(details).type) ? [path.join('.'), path.join('/')] : [],
  )
  const [first, ...batched] = url.replace(/[?#].*/, '').split(',')
  return procedures.some((name) => first!.endsWith(`/${name}`)) && batched.every((name) => procedures.includes(name))
}

/** `keys` are those of the page's queries. */
export function isRead({ method, url, body }: Outgoing, keys: QueryKey[]): boolean {
  if (/^(get|head)$/i.test(method)) return true
  return /^post$/i.test(method) && (isGraphqlQuery(body) || callsOnlyQueries(url, keys))
}
