import { expect, test } from 'vitest'
import {
  arrive,
  dehydrate,
  end,
  fail,
  fetch,
  getFindings,
  POSTS,
  prefetch,
  read,
  readData,
} from '../../support/events.ts'

const fetched = (...rest) => [read(POSTS), fetch(POSTS), ...rest]
const fixAfter = (events, { server = dehydrate([]), browser = [] } = {}) =>
  getFindings({ server: [server, read(POSTS)], browser: [browser, fetched(events)] })[0].fix
const sized = (bytes) => ({ shape: { bytes } })

test('a quick, small query is to be awaited, even if it was retried for long', () => {
  expect(fixAfter(end(POSTS, { at: 999 }))).toMatch(/^Await/)
  expect(fixAfter([fail(POSTS, { at: 50 }), end(POSTS, { at: 1100 })])).toMatch(/^Await/)
})

test('a slow one is to be streamed or left to the browser', () => {
  const slow = end(POSTS, { at: 1500 })
  expect(fixAfter(slow)).toMatchInlineSnapshot(
    `"\`['posts']\` took 1.5 s, so do not make the page wait for it. Leave it to the browser, and say so above the hook: \`// prefetch-guard-ignore missing-prefetch: <reason>\`. Or stream it, if your server can: \`shouldDehydrateQuery\` must then let pending queries through."`,
  )
  expect(fixAfter(slow, { server: { ...dehydrate(), streams: true } })).toMatchInlineSnapshot(
    `"\`['posts']\` took 1.5 s, so do not make the page wait for it. Stream it: start it in the loader with \`void queryClient.query(options).catch(() => {})\`, and read it with \`useSuspenseQuery\` inside \`<Suspense>\`. Or leave it to the browser, and say so above the hook: \`// prefetch-guard-ignore missing-prefetch: <reason>\`."`,
  )
  expect(getFindings({ navigation: [read(POSTS, { commits: 0 }), fetch(POSTS), slow] })[0].fix).toMatchInlineSnapshot(
    `"\`['posts']\` took 1.5 s, so do not make the page wait for it. Start it in the route's loader with \`void queryClient.query(options).catch(() => {})\`, and keep the hook's loading state."`,
  )
})

test('a large one is to be cut down', () => {
  expect(fixAfter(end(POSTS, sized(200_000)))).toMatchInlineSnapshot(
    `"\`['posts']\` is 200 kB, past the limit of 128 kB for one query. Fetch less: return only what the page shows, or page through it. Prefetch it only then, or leave it to the browser, and say so above the hook: \`// prefetch-guard-ignore missing-prefetch: <reason>\`."`,
  )
  const parts = [['a'], ['b'], ['c'], ['d']]
  const page = {
    server: [parts.map((key) => prefetch(key)), dehydrate(parts)],
    browser: parts.map((key) => [arrive(key, sized(120_000)), readData(key)]),
  }
  expect(fixAfter(end(POSTS, sized(40_000)), page)).toContain("bring the page's data to 520 kB, past the limit")
  expect(fixAfter(end(POSTS, sized(30_000)), page)).toMatch(/^Await/)
})

test('one that failed is said to have failed', () => {
  expect(fixAfter(end(POSTS, { error: 'No token=abc', updatedAt: 0 }))).toMatchInlineSnapshot(
    `"\`['posts']\` failed in the browser with "No token=[redacted]". Fix that first, or a prefetch would only fail too. If it is not for this visitor, turn the hook off with \`enabled\`."`,
  )
})
