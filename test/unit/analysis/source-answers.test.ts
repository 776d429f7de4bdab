import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createSourceAnswers } from '../../../src/analysis/answers.ts'
import { writeSources } from '../../support/sources.ts'

function useIn(files: Record<string, string>) {
  const { root, at } = writeSources(files)
  return createSourceAnswers(root).getResultUse(at('123'))
}

const route = (options: string) => `export const Route = createFileRoute('/a')({ ${options} })\n`
const LOADER = 'loader: () => c.§1ensureQueryData(a)'

describe('getResultUse', () => {
  test.each([
    ['unused', 'await c.§1query(a)'],
    ['unused', 'void c.§1query(a).catch(noop)'],
    ['unused', 'await c.§1query(a).catch(() => null)'],
    ['unused', 'const x = await c.§1prefetchQuery(a); use(x)'],
    ['unused', 'const x = await c.§1query(a)'],
    ['unused', 'await Promise.all([c.§1query(a), c.query(b)])'],
    ['unused', 'const [x] = await Promise.all([c.query(b), c.§1query(a)]); use(x)'],
    ['unused', 'await Promise.all(ids.§2map((id) => c.§1query(id)))'],
    ['unused', 'const p = c.§1query(a).catch(() => []); await Promise.all([p])'],
    ['unused', 'const all = []; all.push(c.§1query(a)); await Promise.all(all)'],
    ['unused', 'export const f = () => c.§1query(a); await app.§2f?.()'],
    ['unused', 'export async function f() { await b; return c.§1query(a) }; §2await f()'],
    ['unused', 'const f = () => c.§1query(a); await f()'],
    ['unused', 'const x = await c.§1query(a); { const x = 1; use(x) }'],
    ['unused', 'function safely(p) { return p.catch(() => undefined) }; await safely(c.§1query(a))'],
    ['used', 'const safely = (p) => p.catch(noop); use(await safely(c.§1query(a)))'],
    ['used', 'const or404 = (p) => p.catch(() => { throw notFound() }); await or404(c.§1query(a))'],
    ['used', 'function keep(p) { all.push(p); return p }; await keep(c.§1query(a))'],
    ['unused', route(LOADER)],
    ['unused', route(LOADER) + `const b = createFileRoute('/b')({ head: ({ loaderData }) => loaderData })`],
    ['used', 'const { id } = await c.§1query(a); use(id)'],
    ['used', 'use(await c.§1query(a))'],
    ['used', 'if (await c.§1query(a)) go()'],
    ['used', 'const [, x] = await Promise.all([c.query(b), c.§1query(a)]); use(x)'],
    ['used', 'c.§1query(a).then((x) => use(x))'],
    ['used', 'await c.§1query(a).catch(() => { throw notFound() })'],
    ['used', 'try { await c.§1query(a) } catch { throw redirect() }'],
    ['used', 'export const f = () => c.§1query(a); use(await §2f())'],
    ['used', route(`${LOADER}, head: ({ loaderData }) => loaderData`)],
    ['used', route(LOADER) + 'const Page = () => Route.useLoaderData()'],
    ['used', route('beforeLoad: () => c.§1query(a)')],
    ['used', 'export const loader = () => c.§1query(a); export const meta = ({ data }) => data'],
    ['unknown', 'export const f = () => c.§1query(a)'],
    ['unknown', 'await c.§1query(a'],
  ])('%s: %s', (use, code) => expect(useIn({ 'a.tsx': code })).toBe(use))

  test.each([
    ['used', `getRouteApi('/a').useLoaderData()`],
    ['used', `useLoaderData({ from: '/a' })`],
    ['used', `import { Route as A } from './a'; A.useLoaderData()`],
    ['unused', `useLoaderData({ from: '/b' })`],
    ['unknown', `useMatches().map((match) => match.loaderData)`],
  ])('%s when another file has %s', (use, code) => expect(useIn({ 'a.tsx': route(LOADER), 'b.ts': code })).toBe(use))

  test.each([
    ['a.ts', 'used', '\uFEFF// é😀\r\nconst s = "😀😀😀😀", x = <T>await c.§1query(a)\r\nuse(x)'],
    ['a.js', 'unused', 'const b = <b>😀😀😀😀😀😀😀😀</b>; await c.§1query(a)'],
    [
      'a.vue',
      'unused',
      '<template><p>é</p></template>\n<script setup lang="ts" generic="T extends A<B>">\nawait c.§1query<T>(a)</script>',
    ],
    ['a.vue', 'used', '<script>export default {}</script><script setup>const x = await c.§1query(a)</script>'],
    ['a.svelte', 'unused', '<script lang="ts">\r\nc.§1query(a as B)\r\n</script>\r\n{#if a < b}<p />{/if}'],
  ])('reads %s: %s', (name, use, code) => expect(useIn({ [name]: code })).toBe(use))

  test('is cautious about a missing file, and sees an edit', async () => {
    const { root, at } = writeSources({ 'a.ts': 'x;  c.§1query(a)' })
    const answers = createSourceAnswers(root)
    expect(answers.getResultUse([{ file: 'gone.ts', line: 1, column: 1 }])).toBe('unknown')
    expect(answers.getResultUse(at('1'))).toBe('unused')
    await Promise.resolve()
    writeFileSync(join(root, 'a.ts'), 'use(c.query(a))')
    expect(answers.getResultUse(at('1'))).toBe('used')
  })
})

describe('findSequentialAwait', () => {
  /** `§1` and `§2` are the earlier path, `§a` and `§b` the later. `§0` starts both. */
  function turnIn(code: string) {
    const { root, at } = writeSources({ 'a.ts': `async function load() { ${code} }` })
    return { turn: createSourceAnswers(root).findSequentialAwait(at('012'), at('0ab')), at }
  }

  test.each([
    'await c.§1query(a); await c.§aquery(b)',
    'const x = await c.§1query(a); const y = await c.§aquery(b); return { x, y }',
    'await c.§1query(a); return c.§aquery(b)',
    'await c.§1prefetchQuery(a); await c.§aprefetchQuery(b)',
    'await c.§1fetchQuery(a).catch(noop); await c.§aprefetchQuery(b)',
    'const safely = (p) => p.catch(noop); await safely(c.§1query(a)); await safely(c.§aquery(b))',
    'await c.§1query(a).catch(noop); if (params.b) await c.§aquery(b)',
    'for (const id of ids) await c.§0prefetchQuery(q(id))',
    'for (const id of ids) all.push(await c.§0query(q(id)))',
    'await Promise.all([c.§1query(a), c.query(b)]); await c.§aquery(d)',
    'await Promise.all(ids.map((id) => c.§1query(id))); await c.§aquery(d)',
    'const get = (q) => c.§0query(q); await §2get(a); await §bget(b)',
    'async function get(q) { await c.§0query(q) }; await §2get(a); await §bget(b)',
  ])('finds %s', (code) => {
    const { turn, at } = turnIn(code)
    expect(turn).toEqual({ owner: 'a.ts@0', later: at('0ab').at(-1) })
  })

  test.each([
    'const x = await c.§1query(a); await c.§aquery(b(x.id))',
    'const x = await c.§1query(a); const id = x.id; await c.§aquery(b(id))',
    'const x = await c.§1query(a); if (!x) return; await c.§aquery(b)',
    'const x = await c.§1query(a); if (x.ok) await c.§aquery(b)',
    'if (await c.§1query(a)) await c.§aquery(b)',
    'await c.§1ensureQueryData(a); await c.§aprefetchQuery(b)',
    'await c.§1query(a); await c.§aquery(b).catch(noop)',
    'await Promise.all([c.§1fetchQuery(a), c.prefetchQuery(d)]); await Promise.all([c.§aprefetchQuery(b)])',
    'await Promise.all([c.fetchQuery(a), c.§1prefetchQuery(d)]); await c.§aprefetchQuery(b)',
    'const need = (q) => c.§1fetchQuery(q); await §2need(a); await c.§aprefetchQuery(b)',
    'let x; const id = () => x.id; x = await c.§1query(a); await c.§aquery(b(id()))',
    'try { await c.§1query(a) } catch { throw redirect() }; await c.§aquery(b)',
    'await c.§1query(a).catch(toNotFound); await c.§aquery(b)',
    'await c.§1query(a).then((x) => (id = x)); await c.§aquery(b(id))',
    'await c.§1prefetchQuery(a); await c.§aquery(b(c.getQueryData(k)))',
    'const id = () => c.getQueryData(k); await c.§1prefetchQuery(a); await c.§aquery(b(id()))',
    'await c.§1query(a); await signIn(); await c.§aquery(b)',
    'await c.§1query(a); const y = await c.query(d); await c.§aquery(b(y))',
    'await Promise.all([c.§1query(a), c.§aquery(b)])',
    'await c.§1query(a); void c.§aquery(b)',
    'let next; for (const n of ns) next = await c.§0query(q(next))',
    'while (more()) await c.§0query(q())',
    'for (const id of ids) { await c.§0query(q(id)); await sleep(100) }',
    'async function guard() { if (!(await c.§1query(a))) throw redirect() }; await §2guard(); await c.§aquery(b)',
    'route({ beforeLoad: async () => { await c.§1query(a) }, loader: () => c.§aquery(b) })',
    'const get = (q) => c.§0query(q); await get(a); await get(b)',
  ])('is silent on %s', (code) => expect(turnIn(code).turn).toBeUndefined())
})

describe('isLeftToBrowser', () => {
  const CALL = 'c.prefetchQuery({ ...indexQuery({}), staleTime })'
  test.each([
    [true, `if (!import.meta.env.SSR) { void ${CALL} }`],
    [true, `typeof window !== 'undefined' && ${CALL}`],
    [true, `function warm() { if (isServer || done) return; ${CALL} }`],
    [true, `const onServer = typeof document === 'undefined'; if (onServer) {} else ${CALL}`],
    [true, `export const clientLoader = () => ${CALL}`],
    [false, CALL],
    [false, `if (import.meta.env.SSR) ${CALL}`],
    [false, `if (browser || wanted) ${CALL}`],
    [false, `if (browser) ${CALL}; export const loader = () => ${CALL}`],
    [false, `if (browser) c.prefetchQuery(indexQuery({ page: 2 }))`],
    [false, `export const hover = (id) => browser && c.prefetchQuery(indexQuery({ id }))`],
  ])('%s: %s', (answer, code) => {
    const { root, at } = writeSources({ 'root.ts': code, 'nav.ts': '§1useQuery({ ...indexQuery({}), select })' })
    expect(createSourceAnswers(root).isLeftToBrowser(at('1'), ['root.ts'])).toBe(answer)
  })

  test.each([
    [true, `export const loader = () => ${CALL}`, ['root.ts']],
    [false, `export const loader = () => ${CALL}`, []],
    [true, `async function find(term) { return search(term, await c.ensureQueryData(indexQuery({}))) }`, []],
  ])('%s beside another page with %s', (answer, code, files) => {
    const { root, at } = writeSources({
      'root.ts': `if (browser) ${CALL}`,
      'search.ts': code,
      'nav.ts': '§1useQuery(indexQuery({}))',
    })
    expect(createSourceAnswers(root).isLeftToBrowser(at('1'), files)).toBe(answer)
  })

  test('counts a query with arguments only in a loader that ran', () => {
    const { root, at } = writeSources({
      'route.ts': 'export const loader = ({ params }) => browser && c.prefetchQuery(chartQuery(params.id))',
      'chart.ts': 'const Chart = ({ id }) => §1useQuery(chartQuery(id))',
    })
    const { isLeftToBrowser } = createSourceAnswers(root)
    expect([isLeftToBrowser(at('1'), ['route.ts']), isLeftToBrowser(at('1'), [])]).toEqual([true, false])
  })
})

describe('isPrefetchedOnCondition', () => {
  const LOADER = 'if (token) all.push(c.ensureQueryData({ ...mineQuery({ id }), staleTime }))'
  const WRAPPER = 'function useList(given) { const own = given as any; §1useQuery({ ...paging, ...own }) }'
  test.each([
    [true, LOADER, '§1useQuery(mineQuery({ id }))'],
    [true, 'token && c.query(mineQuery())', '§1useQuery(mineQuery())'],
    [true, LOADER, `${WRAPPER}; §2useList(mineQuery({ id }))`],
    [
      true,
      LOADER,
      'const useMine = (id, more) => §1useQuery({ ...mineQuery({ id }), ...more }); §2useMine(1, { ...quiet })',
    ],
    [false, LOADER, `${WRAPPER}; §2useList(otherQuery({ id }))`],
    [false, "token && c.query(itemQuery('mine'))", "§1useQuery(itemQuery('other'))"],
    [false, 'await c.query(mineQuery())', '§1useQuery(mineQuery())'],
    [false, 'if (await c.query(mineQuery())) go()', '§1useQuery(mineQuery())'],
  ])('%s: %s, and %s', (answer, loader, hook) => {
    const { root, at } = writeSources({ 'route.ts': loader, 'hook.ts': hook })
    expect(createSourceAnswers(root).isPrefetchedOnCondition(at('12'), ['route.ts'])).toBe(answer)
    expect(createSourceAnswers(root).isPrefetchedOnCondition(at('12'), []), 'for another route').toBe(false)
  })
})

describe('isForOtherRoutes', () => {
  const LAYOUT = 'const loader = () => c.§1query(menuQuery); const Page = () => <Outlet />'
  test.each([
    [true, { 'root.tsx': LAYOUT, 'b.ts': 'useQuery({ ...menuQuery, select })' }],
    [true, { 'root.tsx': LAYOUT, 'b.ts': 'useQueries({ queries: [menuQuery] })' }],
    [
      true,
      { '+layout.ts': `c.§1query({ queryKey: ['menu'] })`, 'b.ts': `createQuery(() => ({ queryKey: ['menu'] }))` },
    ],
    [false, { 'root.tsx': LAYOUT, 'b.ts': 'c.query(menuQuery); useQuery(menuQueryOld)' }],
    [false, { 'leaf.tsx': 'const loader = () => c.§1query(menuQuery)', 'b.ts': 'useQuery(menuQuery)' }],
  ])('%s: %j', (answer, files) => {
    const { root, at } = writeSources(files)
    expect(createSourceAnswers(root).isForOtherRoutes(at('1'))).toBe(answer)
  })
})

test.each([
  [true, 'const { data: all } = §1useQuery(q); useCommands(() => all.map(toCommand), [all]); return <p />'],
  [true, 'const list = §1useQuery(q); useEffect(() => report(list.data), [list.data])'],
  [false, 'const { data, isPending } = §1useQuery(q); useCommands(data); return <p>{isPending}</p>'],
  [false, 'const { data } = §1useQuery(q); useEffect(() => setRows(data), [data])'],
  [false, 'const { data } = §1useQuery(q); const rows = useMemo(() => data, [data])'],
  [false, 'const { data } = §1useQuery(q); user(data)'],
  [false, 'const { data } = §1useQuery(q)'],
  [false, 'return §1useQuery(q)'],
])('isOnlyForEffects is %s for %s', (answer, code) => {
  const { root, at } = writeSources({ 'page.tsx': `function Page() { ${code} }` })
  expect(createSourceAnswers(root).isOnlyForEffects(at('1'))).toBe(answer)
})

test("an import is followed through Vite's aliases", () => {
  const { root, at } = writeSources({
    'lib/time.ts': 'export const within = (work) => Promise.race([work, new Promise((done) => setTimeout(done, 9))])',
    'route.ts':
      "import { within } from '#time'; export const loader = async (c) => { await within(c.§1prefetchQuery(a)) }",
  })
  expect(createSourceAnswers(root, [{ find: '#time', replacement: `${root}/lib/time.ts` }]).getWait(at('1'))).toBe(
    'raced',
  )
  expect(createSourceAnswers(root).getWait(at('1'))).not.toBe('raced')
})
