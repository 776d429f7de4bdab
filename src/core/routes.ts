// An app's routes, in the spelling of whichever framework it uses.

export interface Route {
  /** Such as `/posts/[slug]`, `/posts/$id` or `/posts/:id`. It starts at the table's base. */
  pattern: string
  /** From the project's root, as are `modules`. */
  file: string
  line?: number
  /** Its layouts, and the other files that the framework loads for it. */
  modules: string[]
}

export interface RouteTable {
  /** With a slash at each end. */
  base: string
  routes: Route[]
}

/** From the most specific to the least. `end` is the lack of a segment. */
const KINDS = ['static', 'mixed', 'param', 'end', 'optional', 'rest'] as const

interface Segment {
  kind: (typeof KINDS)[number]
  /** Matches the segment with its slash. */
  source: string
  text: string
}

const REST = /^(\[\[?\.\.\..+\]|\$|\{\$\}|\*|:\w+\(.*\)[*+]|:\w+[*+])$/
const OPTIONAL = /^(\[\[.+\]\]|\{-\$\w+\}|:[\w-]+(\(.*\))?\?)$/
const PARAM = /\[+[^\]]+\]+|\{-?\$\w*\}|^\$.+|:[\w-]+(?:\([^)]*\))?/

const escape = (text: string): string => text.replace(/[^\w-]/g, '\\$&')
const split = (path: string): string[] => path.split('/').filter(Boolean)

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

function parseSegment(text: string): Segment {
  if (REST.test(text)) return { kind: 'rest', source: '(?:/.*)?', text }
  if (OPTIONAL.test(text)) return { kind: 'optional', source: '(?:/[^/]+)?', text }
  if (text.endsWith('?')) return { kind: 'optional', source: `(?:/${escape(text.slice(0, -1))})?`, text }
  const literals = text.split(PARAM)
  const kind = literals.length === 1 ? 'static' : literals.join('') ? 'mixed' : 'param'
  return { kind, source: `/${literals.map(escape).join('[^/]+')}`, text }
}

const parsePattern = (pattern: string): Segment[] => split(pattern).map(parseSegment)

function compareSpecificity(a: Segment[], b: Segment[]): number {
  const rank = (segments: Segment[], index: number): number => KINDS.indexOf(segments[index]?.kind ?? 'end')
  const index = [...a, ...b].findIndex((_, place) => rank(a, place) !== rank(b, place))
  return index < 0 ? 0 : rank(a, index) - rank(b, index)
}

/** A URL's path, with no query string and no slash at its end. */
export function trimPath(url: string): string {
  return url.replace(/\/?(\?.*)?$/s, '') || '/'
}

/** Takes a path, with or without its query string. */
export type FindRoute = (url: string) => Route | undefined

export function createRouteFinder(table: RouteTable | undefined): FindRoute {
  const base = escape(table?.base.slice(0, -1) ?? '')
  const candidates = (table?.routes ?? [])
    .map((route) => ({ route, segments: parsePattern(route.pattern) }))
    .sort((a, b) => compareSpecificity(a.segments, b.segments))
    .map(({ route, segments }) => ({ route, test: new RegExp(`^${base}${segments.map((s) => s.source).join('')}/?$`) }))
  return (url) => {
    const path = decode(trimPath(url))
    return candidates.find(({ test }) => test.test(path))?.route
  }
}

export function isDynamic({ pattern }: Route): boolean {
  return parsePattern(pattern).some(({ kind }) => kind !== 'static')
}

/** The path, from the base, at which a route can be loaded with no param. */
export function getStaticPath({ pattern }: Route): string | undefined {
  const needed = parsePattern(pattern).filter(({ kind, text }) => kind !== 'optional' && !text.startsWith('[[...'))
  return needed.every(({ kind }) => kind === 'static') ? needed.map(({ text }) => text).join('/') : undefined
}

/** The values that a URL gives its route: those of its query string, and the segments that the pattern does not spell. */
export function listParams(url: string, pattern: string | undefined): string[] {
  const spelled = split(pattern ?? trimPath(url))
  const segments = split(trimPath(url)).filter((segment) => !spelled.includes(segment))
  return [...segments.map(decode), ...new URLSearchParams(url.replace(/^[^?]*/, '')).values()]
}
