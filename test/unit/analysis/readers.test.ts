import { expect, test } from 'vitest'
import { createSourceAnswers } from '../../../src/analysis/answers.ts'
import { writeSources } from '../../support/sources.ts'

function ask(question, files, ...rest) {
  const { root, at } = writeSources(typeof files === 'string' ? { 'page.tsx': files } : files)
  return { answer: createSourceAnswers(root)[question](at('12'), ...rest), marked: at('x')[0] }
}

const TABS = 'export const Tab = ({ id }) => §xuseQuery(tab(id)); export const Other = () => null'

test.for([
  [true, "import { Tab } from './tabs'; const loader = (id) => c.§1query(tab(id)); const Page = () => a && <Tab />"],
  [true, "const Tab = lazy(() => import('./tabs')); const loader = (id) => c.§1query(tab(id))"],
  [false, "import { Other } from './tabs'; const loader = (id) => c.§1query(tab(id)); const Page = () => <Other />"],
  [false, "const loader = (f) => c.§1query(api(['banner'], f)); const Page = () => useQuery(api(['post', 1]))"],
  [false, "const loader = () => c.§1query(api('banner')); const Page = ({ name }) => useQuery(api(name))"],
  [false, 'const loader = (n) => c.§1query(api(`spare-${n}`)); const Page = ({ n }) => useQuery(api(`needed-${n}`))'],
])('a route reaches a reader, %s: %s', ([reaches, page]) => {
  const { answer, marked } = ask('findReachableReader', { 'page.tsx': page, 'tabs.tsx': TABS }, ['page.tsx'], 'banner')
  expect(answer).toEqual(reaches ? marked : undefined)
})

test.for([
  [true, 'void api.post.all.§1prefetch()', 'trpc.post.all.useQuery()'],
  [
    true,
    'const warm = (o) => c.§1query(o); §2warm(server.post.all.queryOptions())',
    'useQuery(trpc.post.all.queryOptions())',
  ],
  [true, 'void api.users["me.tags"].§1prefetch()', "trpc.users['me.tags'].useQuery()"],
  [false, 'void api.post.all.§1prefetch()', 'trpc.post.one.useQuery()'],
  [false, "c.§1query(item(['menu']))", "useQuery(item(['news']))"],
])("another route reads a layout's prefetch, %s: %s", ([expected, layout, other]) => {
  expect(ask('isForOtherRoutes', { 'shell.tsx': layout, 'other.tsx': other }, ['shell.tsx']).answer).toBe(expected)
})

test.for([
  '<><List />§x<HydrationBoundary state={state} /></>',
  '<><List /><aside>§x<Send /></aside></>',
  '<><HydrationBoundary state={state} /><List /></>',
  '<><Title /><Send><List /></Send></>',
  '<><Title /><Whole /></>',
])('finds a boundary only if it is empty and late: %s', (markup) => {
  const { answer, marked } = ask(
    'findLateBoundary',
    `const Send = ({ children }) => <HydrationBoundary>{children}</HydrationBoundary>
    const Whole = () => <HydrationBoundary><List /></HydrationBoundary>
    function Page() { c.§1query(posts); return ${markup} }`,
    [],
  )
  expect(answer).toEqual(marked)
})

test.for([
  [true, 'function A() { §1useQuery(q); return <p /> }'],
  [true, 'function A() { const { data } = §1useQuery(q); return <a onClick={() => open(data)} /> }'],
  [true, 'function A() { const { data } = §1useQuery(q); const act = () => open(data); return <a onClick={act} /> }'],
  [true, 'const useA = () => §1useQuery(q); function A() { const a = §2useA(); useEffect(() => log(a)) }'],
  [
    false,
    'function A() { const { data, isPending } = §1useQuery(q); return <a hidden={isPending} onClick={() => open(data)} /> }',
  ],
  [
    false,
    'function A() { const { data } = §1useQuery(q); const row = () => <p>{data}</p>; return <List render={row} /> }',
  ],
  [false, 'const A = () => §1useQuery(q)'],
])('a result is not rendered, %s: %s', ([expected, code]) => {
  expect(ask('isUnrendered', code).answer).toBe(expected)
})

test.for([
  [true, "import { cache } from 'react'; const get = cache(read); c.§1query({ queryFn: () => get(1) })"],
  [true, "async function get() { 'use cache'; return read() }; c.§1query({ queryFn: get })"],
  [false, "import { cache } from 'react'; const getClient = cache(make); getClient().§1query({ queryFn: read })"],
])('a query function may be cached, %s: %s', ([expected, code]) => {
  expect(ask('mayBeCached', code).answer).toBe(expected)
})
