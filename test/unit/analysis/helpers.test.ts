import { expect, test } from 'vitest'
import { createSourceAnswers } from '../../../src/analysis/answers.ts'
import { judge } from '../../../src/core/judge.ts'
import { getCommentLocations } from '../../../src/core/callers.ts'
import { DEFAULT_SETTINGS } from '../../../src/core/settings.ts'
import { writeFixes } from '../../../src/autofix/index.ts'
import { createEntry, createMatcher } from '../../../src/reporters/baseline/entry.ts'
import { arrive, POSTS, prefetch, toEvents } from '../../support/events.ts'
import { writeSources } from '../../support/sources.ts'

const chain = [2, 3, 4, 5, 6].map((n) => `function h${n}(o) { §${n}h${n - 1}(o) }`).join('\n')

test.for([
  [1, 'function h(c, o) { c.§1prefetchQuery(o) }; §2h(c, posts())'],
  [1, 'const base = { retry: 0 }; function h(o) { c.§1query({ ...base, ...o, staleTime: 1 }) }; §2h(posts())'],
  [1, 'function h(key, fn) { c.§1query({ queryKey: key, queryFn: fn }) }; §2h(["a"], f)'],
  [1, 'function h({ options }) { c.§1query(options) }; §2h({ options: posts() })'],
  [1, 'function h(o) { const { queryKey } = o; c.§1query({ queryKey }) }; §2h(posts())'],
  [1, 'const h = (...args) => c.§1query(...args); §2h(posts())'],
  [1, 'function h(all) { for (const o of all) c.§1query(o) }; §2h([posts()])'],
  [2, 'const h = (all) => all.§2map((o) => c.§1query(o)); §3h([posts()])'],
  [1, 'const h = (o) => c.§1query(o); [posts()].§2map(h)'],
  [1, 'const h = (make) => c.§1query(make(api)); §2h((api) => api.posts())'],
  [1, 'const quiet = (o) => ({ ...o, retry: 0 }); const h = (o) => c.§1query(quiet(o)); §2h(posts())'],
  [1, 'const useApi = (o) => §1useQuery(o); const usePosts = () => §2useApi(posts()); §3usePosts()'],
  [6, `function h1(o) { c.§1query(o) }\n${chain}\n§7h6(posts())`],
  [0, 'const h = (id) => c.§1query(post(id)); §2h(1)'],
  [0, 'const h = (id) => c.§1query({ queryKey: ["post", id] }); §2h(1)'],
  [0, 'const usePosts = (extra) => §1useQuery({ ...posts(), ...extra }); §2usePosts({ retry: 0 })'],
  [0, 'const posts = { queryKey: ["a"] }; const usePosts = (x) => §1useQuery({ ...posts, ...x }); §2usePosts({})'],
  [0, '[posts()].§2map((o) => c.§1query(o))'],
  [0, 'const loader = (context) => c.§1query(context.options); route.§2loader(made)'],
])('%i calls are in helpers: %s', ([count, code]) => {
  const { root, at } = writeSources({ 'a.ts': code })
  expect(createSourceAnswers(root).countHelpers(at('1234567'))).toBe(count)
})

test("a finding, its advice and its comment go to the helper's caller, and a baseline may name either", () => {
  const { root, at } = writeSources({
    'server.ts': 'export function warm(options) { void client.§1prefetchQuery(options) }',
    'page.tsx': "import { warm } from './server'\nexport function loader() {\n  §2warm(postsQuery())\n}",
  })
  const judgement = judge(
    { kind: 'page', server: toEvents([prefetch(POSTS)]), browser: toEvents([arrive(POSTS)]) },
    {
      settings: DEFAULT_SETTINGS,
      settled: true,
      source: createSourceAnswers(root),
      locate: (site) => (site ? at('12') : []),
    },
  )
  const [finding] = writeFixes(judgement, { root }).findings
  expect(finding).toMatchObject({ location: at('2')[0], helpers: at('1') })
  expect(finding.fix).toContain('In `loader` in `page.tsx`, remove the prefetch of `postsQuery()`')
  expect(getCommentLocations([finding])).toEqual(at('2'))
  const stored = ['server.ts', 'page.tsx', 'other.ts'].map((file) => ({
    in: '/',
    rule: finding.rule,
    queryKey: POSTS,
    file,
  }))
  expect(createMatcher(stored)(createEntry('/', finding))).toEqual(stored.slice(0, 2))
})
