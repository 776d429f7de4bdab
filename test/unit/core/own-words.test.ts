import { expect, test } from 'vitest'
import { createSourceAnswers } from '../../../src/analysis/answers.ts'
import { judge } from '../../../src/core/judge.ts'
import { DEFAULT_SETTINGS } from '../../../src/core/settings.ts'
import {
  at,
  client,
  comparing,
  end,
  fetch,
  getFindings,
  loadFetch,
  locate,
  mount,
  POSTS,
  prefetch,
  read,
  readData,
  refetch,
  toEvents,
} from '../../support/events.ts'
import { writeSources } from '../../support/sources.ts'

const SERVER = `export function prefetch(options) { void getClient().prefetchQuery(options) }
export const Send = ({ children }) => <HydrationBoundary state={take()}>{children}</HydrationBoundary>`
const page = (statement, content = '<Send><View /></Send>') =>
  `import { prefetch, Send } from '/server'\nexport default async function Page({ id }) { ${statement}; return ${content} }`

function advise(files, { hook = 'useQuery(trpc.tags.queryOptions({ id }))', suspends = true } = {}) {
  const view = `import { useQuery } from '@tanstack/react-query'\nconst View = ({ id, row }) => ${hook.replace(/use/, '§1use')}`
  const { root, at: marks } = writeSources({ 'server.tsx': SERVER, 'view.tsx': view, ...files })
  const [finding] = getFindings({
    server: [read(POSTS, { suspends })],
    browser: [loadFetch(POSTS)],
    source: createSourceAnswers(root),
    locate: () => marks('1'),
    routeFiles: ['app/tags/page.tsx'],
  })
  expect(finding.fixIn).toBe('app/tags/page.tsx')
  return finding.fix
}

test("advice names the app's helper and its boundary, from the nearest page that prefetches", () => {
  const files = {
    'app/a/page.tsx': page('const own = new QueryClient(); await own.prefetchQuery(postsQuery)'),
    'app/page.tsx': page('prefetch(trpc.posts.queryOptions())'),
    'app/tags/page.tsx': page('', '<View />'),
  }
  const advice =
    'In `app/tags/page.tsx`, add `prefetch(trpc.tags.queryOptions({ id }))`, as `app/page.tsx` does. Wrap its content in `<Send>`.'
  expect(advise(files)).toBe(advice)
  expect(advise(files, { suspends: false })).toBe(
    `${advice} That call does not wait, so read the query with \`useSuspenseQuery\`.`,
  )
})

test.for([
  ['void client.prefetchQuery(postsQuery)', {}, 'void client.prefetchQuery(trpc.tags.queryOptions({ id }))'],
  [
    'void client.prefetchQuery(postsQuery)',
    { suspends: false },
    'await client.prefetchQuery(trpc.tags.queryOptions({ id }))',
  ],
  [
    'await client.fetchQuery(postsQuery).catch(noop)',
    {},
    'await client.fetchQuery(trpc.tags.queryOptions({ id })).catch(noop)',
  ],
  ['void api.post.all.prefetch()', { hook: 'trpc.tag.all.useQuery({ id })' }, 'void api.tag.all.prefetch({ id })'],
  [
    'void api.users["me.posts"].prefetch()',
    { hook: 'trpc.users["me.tags"].useQuery()' },
    'void api.users["me.tags"].prefetch()',
  ],
])("advice follows the route's own %s", ([statement, options, expected]) => {
  expect(advise({ 'app/page.tsx': page('prefetch(other())'), 'app/tags/page.tsx': page(statement) }, options)).toBe(
    `In \`app/tags/page.tsx\`, add \`${expected}\`, beside the prefetch that it has.`,
  )
})

test("advice says which of its names are the component's own", () => {
  const hook = 'useQuery(tagsQuery({\n  id,\n  row: row.id,\n}))'
  expect(advise({ 'app/tags/page.tsx': page('prefetch(other())') }, { hook })).toBe(
    'In `app/tags/page.tsx`, add `prefetch(tagsQuery({ id, row: row.id }))`, beside the prefetch that it has. Work out `row` there as the component does.',
  )
})

const judgeTest = (...steps) =>
  judge({ kind: 'test', events: toEvents(steps) }, { settings: DEFAULT_SETTINGS, locate, settled: true }).findings

test('a test with no server is told of none', () => {
  const findings = judgeTest(
    [POSTS, ['post', '1'], ['spare']].map((key) => prefetch(key)),
    mount(),
    [
      readData(POSTS),
      refetch(POSTS),
      loadFetch(['post', 1]),
      loadFetch(['a']),
      loadFetch(['b'], { after: ['["a"]'], keyFromResult: true }),
    ],
  )
  expect(findings.map(({ rule }) => rule).sort()).toEqual([
    'key-mismatch',
    'missing-prefetch',
    'refetch-after-hydration',
    'unused-prefetch',
    'waterfall',
  ])
  expect(findings.map(({ message, fix }) => message + fix).join()).not.toMatch(/server|HTML/i)
})

test.for([
  ['src/client.ts', true],
  ['src/test-utils.tsx', false],
])('a default is advised for the client in %s: %s', ([file, isAdvised]) => {
  const [{ fix, sharedFix }] = judgeTest(
    client({ site: at(file) }),
    prefetch(POSTS),
    mount(),
    readData(POSTS),
    refetch(POSTS),
  )
  expect([fix.includes('QueryClient'), sharedFix !== undefined]).toEqual([isAdvised, isAdvised])
})

test.for([
  ['shared', true],
  ['private', false],
])('in a %s page, a request with credentials is offered `personal` first: %s', ([caching, isOffered]) => {
  const sent = [{ method: 'GET', url: '/me', hasCredentials: true }]
  const [{ fix }] = getFindings({
    server: [read(POSTS)],
    browser: [read(POSTS), fetch(POSTS), end(POSTS, { sent })],
    comparison: comparing({}, caching),
  })
  expect(/'personal'.*Await/.test(fix)).toBe(isOffered)
})
