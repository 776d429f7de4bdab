import { relative } from 'node:path'
import { describeLoad } from '../../src/core/describe-load.ts'
import { addFinding, startJudgement } from '../../src/core/judgement.ts'
import { getRuleMeta } from '../../src/core/registry.ts'
import { DEFAULT_SETTINGS } from '../../src/core/settings.ts'
import { writeFixes } from '../../src/autofix/index.ts'
import { at as site, client, end, fetch, mark as markPersonal } from './events.ts'
import { writeSources } from './sources.ts'

export const LIBRARY = {
  adapter: 'react',
  major: 5,
  hasQueryMethod: true,
  hasSerializeData: true,
  exports: ['noop', 'queryOptions', 'infiniteQueryOptions'],
}

/** What `--as guest` tells. */
export const NO_SIGN_IN = {
  visitor: 'guest',
  visitors: ['guest'],
  caching: 'unstated',
  turnsGuestsAway: false,
  hasNoSignIn: true,
  queries: [],
}

/** Takes the indentation of a test off the source that it holds. */
export function flushLeft(text: string): string {
  const indentation = /^\n( *)/.exec(text)?.[1]
  return indentation === undefined
    ? text
    : `${text
        .slice(1)
        .replaceAll(new RegExp(`^${indentation}`, 'gm'), '')
        .trimEnd()}\n`
}

/** The browser's fetch of a query. Any hook may have made the default key. */
function fetchEvents(
  id: string,
  { key = [{}, {}, {}, {}], milliseconds = 50, bytes = 100, types = [], sent, error, ...query },
) {
  const ending = { at: milliseconds, error, updatedAt: error ? 0 : 1, sent, shape: { bytes, types } }
  const events = [...(query.isMarked ? markPersonal(key) : []), ...fetch(key, query.fetch), ...end(key, ending)]
  return events.map((event) => ({ ...event, query: id }))
}

/** What a dev server tells: for each pattern its files in `app/`, outermost first. */
function toTable(routes: Record<string, string[]>) {
  const entries = Object.entries(routes).map(([pattern, names]) => {
    const files = names.map((name) => `app/${name}.tsx`)
    return { pattern, file: files.at(-1)!, modules: files.slice(0, -1) }
  })
  return { base: '/', routes: entries }
}

/**
 * Writes the fixes for findings at the marks `§1` to `§9`, each with a `query` of its own if that is given.
 * `§c` marks the call of a custom hook that the stack shows, and `§r` the related place.
 */
export function fixesFor(
  files: Record<string, string>,
  {
    rule = 'missing-prefetch',
    cause,
    url,
    library,
    kind = 'page',
    settings,
    comparison = NO_SIGN_IN,
    query = {},
    hasServer = true,
    routes,
  } = {},
) {
  const { root, at } = writeSources(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, flushLeft(text)])),
  )
  const marks = [...'123456789'].filter((mark) => at(mark).length > 0)
  const events = [client({ library: { ...LIBRARY, ...library } }), ...marks.flatMap((mark) => fetchEvents(mark, query))]
  const options = {
    settings: { ...DEFAULT_SETTINGS, ...settings },
    locate: (place) => (marks.includes(place?.stack) ? at(`${place.stack}c`) : place?.stack === 'r' ? at('r') : []),
    comparison,
    settled: true,
  }
  const load = describeLoad(kind === 'page' ? { kind, server: [], browser: events } : { kind, events }, options)
  const judgement = startJudgement({ ...load, hasServer }, options)
  const violation = { cause, summary: '', fix: 'General advice.', related: { label: '', site: site('r') } }
  for (const mark of marks)
    addFinding(judgement, getRuleMeta({ rule }), { ...violation, site: site(mark) }, load.queries.get(mark))
  const fixes = writeFixes(judgement, { root, url, table: routes && toTable(routes) })
  const edits = fixes.edits.get(fixes.findings[0]!) ?? []
  return {
    ...fixes.findings[0],
    root,
    judgement,
    /** The files as the first finding's edit leaves them. */
    after: Object.fromEntries(edits.map(({ path, after }) => [relative(root, path), Buffer.from(after).toString()])),
    edits,
    allEdits: [...fixes.edits.values()].map((files) => ({ files })),
  }
}

/** The lines that an edit adds, on one line. */
export function getAdded({ diff = '' }: { diff?: string }): string {
  return [...diff.matchAll(/^\+(?!\+\+)\s*(.*)/gm)].map(([, line]) => line).join(' ')
}

export const QUERIES = `
  import { infiniteQueryOptions, queryOptions } from '@tanstack/react-query'
  export const postQuery = (id: string) => queryOptions({ queryKey: ['post', id], queryFn })
  export const tagsQuery = (id: string) => queryOptions({ queryKey: ['tags', id], queryFn })
  export const userQuery = (id?: number) => queryOptions({ queryKey: ['user', id], queryFn, enabled: id !== undefined })
  export const feedQuery = (id: string) => infiniteQueryOptions({ queryKey: ['feed', id], queryFn })
`

const START = {
  'queries.ts': QUERIES,
  'routes/__root.tsx': `export const Route = createRootRouteWithContext<{ queryClient: QueryClient; trpc: Trpc }>()({})`,
}

/** A TanStack Start app whose route `/posts/$id` has these options, and a page with this body. */
export function startApp(options: string, page: string, more = '') {
  const lines = (code: string) =>
    flushLeft(code)
      .trimEnd()
      .replaceAll(/^(?=.)/gm, '  ')
  const code = options + page + more
  const used = (names: string) =>
    names
      .split(' ')
      .filter((name) => new RegExp(`\\b${name}\\b`).test(code))
      .join(', ')
  const imports = [
    [used('useInfiniteQuery useQueries useQuery useSuspenseQuery'), '@tanstack/react-query'],
    ['createFileRoute', '@tanstack/react-router'],
    [used('feedQuery postQuery tagsQuery userQuery'), '../queries'],
  ].flatMap(([names, from]) => (names ? `import { ${names} } from '${from}'\n` : []))
  const route = `export const Route = createFileRoute('/posts/$id')({\n${options && `${lines(options)}\n`}  component: Page,\n})`
  return {
    ...START,
    'routes/post.tsx': `${imports.join('')}\n${route}\n\nfunction Page() {\n${lines(page)}\n}\n${more && `\n${flushLeft(more)}`}`,
  }
}
