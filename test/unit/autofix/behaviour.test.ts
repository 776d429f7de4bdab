// @vitest-environment happy-dom
// Routes are built at random from guards, gates, conditions and loaders. A safe edit must change nothing for anyone.
import { notifyManager } from '@tanstack/react-query'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fixesFor } from '../../support/fixes.ts'
import { compileRoute } from '../../support/visit-route.ts'

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true })
notifyManager.setScheduler(queueMicrotask)

const VISITS = [null, { id: 1, role: 'member' }, { id: 2, role: 'admin' }].flatMap((user) => [
  { user, id: 'one', tab: 'a' },
  { user, id: 'missing', tab: 'a' },
  { user, id: 'one', tab: 'b' },
])

const condition = fc.constantFrom(
  'user',
  '!user',
  `user?.role === 'admin'`,
  `tab === 'a'`,
  `tab !== 'a' || user`,
  `id !== 'missing' && !(tab === 'b')`,
  'isAdmin(user)',
  'role',
  'true',
)

const step = fc.constantFrom(
  `await queryClient.prefetchQuery(q('side'))`,
  'await queryClient.ensureQueryData(q(params.id))',
  'await queryClient.fetchQuery(q(params.id)).catch(() => null)',
  'await queryClient.prefetchQuery(q(params.id))',
  `await Promise.all([queryClient.prefetchQuery(q('a')), queryClient.ensureQueryData(q('me'))])`,
  'await requireAdmin(queryClient)',
  'requireUser(context.user)',
  'if (!context.user) throw redirect()',
  `if (params.id === 'missing') return 'early'`,
  `if (context.user) await queryClient.prefetchQuery(q('inbox'))`,
  `try { await queryClient.fetchQuery(q('me')) } catch { throw redirect() }`,
  `;['x'].forEach(String)`,
)
const ending = fc.constantFrom(
  '',
  'return params.id',
  'return queryClient.ensureQueryData(q(params.id))',
  'return { me: requireUser(context.user) }',
)

/** The body of a component that renders `child`. */
const layer = fc.tuple(
  fc.constantFrom<(child: string, when: string) => string>(
    (child) => `return <Card>${child}</Card>`,
    (child) => `return <Suspense>${child}</Suspense>`,
    (child) => `return <Feature>${child}</Feature>`,
    (child) => `return <Role value={user?.role}>${child}</Role>`,
    (child) => `useSuspenseQuery(q(id))\n  return ${child}`,
    (child) => `if (useQuery(q(id)).isError) return null\n  return ${child}`,
    (child) => `if (useQuery(q('side')).isPending) return null\n  return ${child}`,
    (child) => `return useQuery(q('me')).data?.isAdmin ? ${child} : null`,
    (child) => `requireUser(user)\n  return ${child}`,
    (child) => `switch (tab) {\n  case 'a': return ${child}\n  default: return null\n  }`,
    (child) => `return (user ? [user] : []).map((one) => <p key={one.id}>${child}</p>)`,
    (child, when) => `return <Show when={${when}}>${child}</Show>`,
    (child, when) => `return <div>{(${when}) && ${child}}</div>`,
    (child, when) => `return ${when} ? null : ${child}`,
    (child, when) => `if (${when}) return 'no'\n  return ${child}`,
    (child, when) => `const inner = ${child}\n  if (${when}) throw redirect()\n  return inner`,
  ),
  condition,
)
const options = fc.oneof(
  fc.constantFrom(
    `q('target')`,
    'q(`target-${id}`)',
    'q(`target-${user?.id}`)',
    `{ queryKey: ['target', id], queryFn: () => ask('target-' + id) }`,
  ),
  condition.map((when) => `{ ...q('target'), enabled: Boolean(${when}) }`),
)
const spare = fc.constantFrom(
  `await queryClient.§1prefetchQuery(q('spare'))`,
  'await queryClient.§1ensureQueryData(q(`spare-${params.id}`))',
  'await queryClient.§1fetchQuery(q(`spare-${params.id}`)).catch(() => null)',
  'await queryClient.§1prefetchQuery(q(`spare-${requireUser(context.user).id}`))',
  'const me = requireUser(context.user)\n    await queryClient.§1prefetchQuery(q(`spare-${me.id}`))',
  `if (requireUser(context.user).id) await queryClient.§1prefetchQuery(q('spare'))`,
)

function routeSource(steps: string[], layers: [(child: string, when: string) => string, string][], hook: string) {
  const component = (name: string, body: string) => `function ${name}() {
  const { user } = Route.useRouteContext()
  const { id } = Route.useParams()
  const { tab } = Route.useSearch()
  const role = useContext(Role)
  ${body}
}`
  const loader = `loader: async ({ context, params }) => {\n    const { queryClient } = context\n    ${steps.join('\n    ')}\n  },`
  return `import { queryOptions } from '@tanstack/react-query'
import { Feature } from 'flags'
const q = (name: string) => queryOptions({ queryKey: [name], queryFn: () => ask(name) })
export const Route = createFileRoute('/$id')({
  ${steps.some(Boolean) ? loader : ''}
  component: Layer0,
})
const Role = createContext(undefined)
const isAdmin = (user) => user?.role === 'admin'
const Card = (props) => <section>{props.children}</section>
const Show = ({ when, children }) => (when ? children : null)
function requireUser(user) {
  if (!user) throw redirect()
  return user
}
async function requireAdmin(client) {
  if (!(await client.ensureQueryData(q('me'))).isAdmin) throw redirect()
}
${layers.map(([body, when], index) => component(`Layer${index}`, body(`<Layer${index + 1} />`, when))).join('\n')}
${component(`Layer${layers.length}`, `return <i>{${hook}.data?.name}</i>`)}
`
}

/** What differs between the route and its edit, for any visit. `moved` counts the visits that gained. */
async function compare(source: string, rule: string) {
  const files = { 'root.ts': 'createRootRouteWithContext<{ queryClient: QueryClient }>()({})', 'route.tsx': source }
  const { safety, after } = fixesFor(files, {
    rule,
    query: rule === 'unused-prefetch' ? { key: ['spare'] } : undefined,
  })
  const result = { safety, edited: after['route.tsx'], harms: [] as unknown[], moved: 0 }
  if (!safety) return result
  const [original, edited] = [source.replace('§1', ''), result.edited!].map(compileRoute)
  for (const visit of VISITS) {
    const runs = [await original!(visit), await edited!(visit)]
    const [was, is] = runs.map(({ requested, ...seen }) => {
      const names = requested.map(({ name }) => name).filter((name) => !name.startsWith('spare'))
      return JSON.stringify({ ...seen, names: [...new Set(names)].sort() })
    })
    if (was !== is) result.harms.push({ visit, was, is })
    const [before, now] = runs.map(({ requested }) =>
      requested.some(({ name, by }) => name.startsWith('spare') || (name.startsWith('target') && by === 'hook')),
    )
    if (before && !now) result.moved += 1
  }
  return result
}

const steps = fc.array(step, { maxLength: 3 })

test.each([
  [
    'missing-prefetch',
    300,
    fc
      .tuple(steps, ending, fc.array(layer, { maxLength: 3 }), options)
      .map(([work, end, layers, given]) => routeSource([...work, end], layers, `§1useQuery(${given})`)),
  ],
  [
    'unused-prefetch',
    80,
    fc
      .tuple(steps, spare, steps, ending)
      .map(([first, call, later, end]) => routeSource([...first, call, ...later, end], [], `useQuery(q('side'))`)),
  ],
])(
  'a safe edit for %s changes nothing that is requested, returned, thrown or shown',
  { timeout: 120_000 },
  async (rule, numRuns, sources) => {
    const results: Awaited<ReturnType<typeof compare>>[] = []
    const property = fc.asyncProperty(sources, async (source) => {
      const result = await compare(source, rule)
      results.push(result)
      if (result.safety === 'safe') expect(result.harms, result.edited).toEqual([])
    })
    await fc.assert(property, { seed: Number(process.env.SEED ?? 18), numRuns })
    // To refuse everything would pass too, and so would a comparison that sees nothing.
    expect(results.filter(({ safety, moved }) => safety === 'safe' && moved > 0).length).toBeGreaterThan(numRuns / 10)
    expect(results.some(({ safety, harms }) => safety === 'unsafe' && harms.length > 0)).toBe(true)
  },
)
