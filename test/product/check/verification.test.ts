import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, run } from '../../support/processes.ts'
import { UNAWAITED, useShop } from '../../support/shop.ts'

const ACCOUNT = `import { queryOptions, useQuery, type QueryClient } from '@tanstack/react-query'
import { api, type Account } from '../api.ts'

const accountQuery = queryOptions({ queryKey: ['account'], queryFn: () => api<Account>('/account') })

export function loader(queryClient: QueryClient) {
  void queryClient.prefetchQuery(accountQuery)
}

export function Page() {
  return <p>{useQuery(accountQuery).data?.basket.length}</p>
}
`
const MISTYPED = `${UNAWAITED}\nexport const isSync: ReturnType<typeof loader> extends void ? true : never = true\n`
const CLOCK = `import { useQuery, type QueryClient } from '@tanstack/react-query'

const url = (import.meta.env.SSR ? process.env.SHOP_ORIGIN : '') + '/hour-now'
const hourQuery = { queryKey: ['hour'], queryFn: async () => (await fetch(url)).json() }
export const loader = (queryClient: QueryClient) => queryClient.prefetchQuery(hourQuery)
export const Page = () => <p>{useQuery(hourQuery).data?.hour}</p>
`
const pages = {
  sound: UNAWAITED,
  guarded: UNAWAITED,
  mistyped: MISTYPED,
  account: ACCOUNT,
  late: UNAWAITED,
  clock: CLOCK,
}
let hour = 1

const app = useShop({
  pages,
  middleware(request, response, next) {
    // It lets guests in once its file has been edited.
    if (request.url === '/guarded' && !request.headers.cookie && !isEdited('guarded')) response.writeHead(401).end('No')
    // The hour turns while an edit of another page is being tried.
    else if (request.url === '/hour-now') response.end(JSON.stringify({ hour: (hour = isEdited('late') ? 2 : hour) }))
    else next()
  },
  prepare(files) {
    files.write(
      'tsconfig.json',
      JSON.stringify({
        extends: join(ROOT, 'playground/tsconfig.json'),
        compilerOptions: { rootDir: '.' },
        include: ['src'],
      }),
    )
    files.write('src/old-error.ts', "export const count: number = 'none'\n")
  },
})
const isEdited = (name) => app.files.read(`src/pages/${name}.tsx`) !== pages[name]
const check = (...args) =>
  run(['node', join(ROOT, 'dist/cli.js'), 'check', '--url', app.origin, ...args], { cwd: app.files.root })

test('edits are verified for a guest too and by TypeScript, and unsafe ones are held back', async () => {
  const { output } = await check('/sound', '/guarded', '/mistyped', '/account', '--fix', '--cookie=shop-session=ada')
  expect(Object.keys(pages).filter(isEdited)).toEqual(['sound'])
  expect(output).toMatch(/Restored .*guarded\.tsx: For guest, \/guarded then answered with status 200, and not 401\./)
  expect(output).toMatch(
    /Restored .*mistyped\.tsx: TypeScript then reported, in src\/pages\/mistyped\.tsx: Type 'true'/,
  )
  expect(output).toContain(
    "They were verified for guest and the signed-in visitor on 4 routes, and by the project's TypeScript.",
  )
  expect(output).toMatch(/browser requests +1 → 0\n +HTML +[\d.]+ kB → [\d.]+ kB\n +time to first byte +\d/)
  expect(output).toContain('1 unsafe edit was held back.')
}, 480_000)

test('--unsafe tries the rest under the same proof, and keeps a second run out', async () => {
  const args = ['/account', '--fix', '--unsafe', '--cookie=shop-session=ada']
  const runs = await Promise.all([check(...args), check(...args)])
  const [{ output }, refused] = runs.sort((a, b) => a.status - b.status)
  expect(refused).toMatchObject({ status: 2, output: expect.stringContaining('is editing this project') })
  expect(output).toMatch(/Restored .*account\.tsx: For the signed-in visitor, \/account then had answer-differs/)
  expect(isEdited('account')).toBe(false)
}, 480_000)

test('an answer that changes by itself on another route costs no edit, and no second start', async () => {
  const { output } = await check('/late', '/clock', '--fix', '--as=guest')
  expect(output).toContain("/clock then had another answer to ['hour']. Loading it without the edits")
  expect([isEdited('late'), output.includes('Starting over')]).toEqual([true, false])
}, 480_000)
