import { relative } from 'node:path'
import { DEFAULT_SETTINGS } from '../../src/audit/settings.ts'
import { writeFixes } from '../../src/fixes/index.ts'
import { writeSources } from './sources.ts'

export const LIBRARY = {
  adapter: 'react',
  major: 5,
  hasQueryMethod: true,
  hasSerializeData: true,
  exports: ['noop', 'queryOptions', 'infiniteQueryOptions'],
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

/**
 * Writes the fixes for findings at the marks `§1` to `§9`.
 * `§c` marks the call of a custom hook that the stack shows, and `§r` the related place.
 */
export function fixesFor(
  files: Record<string, string>,
  {
    rule = 'missing-prefetch',
    cause,
    url,
    library,
    load: more,
    query,
  }: { rule?: string; cause?: string; url?: string; library?: object; load?: object; query?: object } = {},
) {
  const { root, at } = writeSources(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, flushLeft(text)])),
  )
  const [related] = at('r')
  const findings = at('123456789').map((location) => ({
    rule,
    cause,
    location,
    callers: at('c'),
    related: related && { label: '', location: related },
    fix: 'General advice.',
  }))
  const load = {
    library: { ...LIBRARY, ...library },
    sawServerRender: true,
    keyPairs: new Map(),
    queries: new Map(),
    locate: () => [],
    clients: { browser: new Map() },
    settings: DEFAULT_SETTINGS,
    ...more,
  }
  const judgement = {
    findings,
    load,
    subjects: new Map(query ? findings.map((finding, id) => [finding, { ...query, id }]) : []),
  }
  const fixes = writeFixes(judgement as never, { root, url })
  const { edits, mended } = fixes.together(fixes.findings)
  return {
    ...fixes.findings[0],
    root,
    judgement,
    mended,
    /** The edited files, with every finding mended. */
    after: Object.fromEntries(edits.map(({ path, after }) => [relative(root, path), Buffer.from(after).toString()])),
    edits,
  }
}

/** The advice and the edited files, as one text for a snapshot. */
export function shown({ fix, risk, after }: ReturnType<typeof fixesFor>): string {
  return [
    risk ? `${fix}\nUnsafe: ${risk}` : fix,
    ...Object.entries(after).map(([name, text]) => `// ${name}\n${text}`),
  ].join('\n\n')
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
