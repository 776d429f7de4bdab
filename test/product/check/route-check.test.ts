import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { RULE_IDS } from '../../../src/core/registry.ts'
import { useDevServer } from '../../support/dev-server.ts'
import { freePort, ROOT, run, start } from '../../support/processes.ts'
import { useShop } from '../../support/shop.ts'

const CLI = ['node', join(ROOT, 'dist/cli.js')]
const PLAYGROUND = join(ROOT, 'playground')

/** The processes, of any parent, that inherited this mark. Linux alone can say. */
async function survivors(mark) {
  const { stdout } = await run(['sh', '-c', `grep -ls ${mark} /proc/[0-9]*/environ`])
  return stdout.split('\n').filter(Boolean)
}

test('it starts the playground, crawls it, and finds each rule on its own page', async () => {
  const mark = `crawl${process.pid}`
  const { status, stdout, output } = await run([...CLI, 'check', '--crawl', '--json'], {
    cwd: PLAYGROUND,
    env: { MARK: mark },
  })
  const rules = Object.fromEntries(
    JSON.parse(stdout).audits.map(({ name, findings }) => [name, [...new Set(findings.map(({ rule }) => rule))]]),
  )
  expect(rules).toEqual({
    '/': [],
    ...Object.fromEntries(RULE_IDS.map((id) => [`/${id}`, [id]])),
    '/fetch-on-navigation': [],
    '/answer-differs': [],
    '/unchecked-route': [],
    '/duplicate-fetch--two-clients': ['duplicate-fetch'],
    '/key-mismatch--list-order': ['key-mismatch'],
    '/lost-prefetch--not-dehydrated': ['lost-prefetch'],
    '/lost-prefetch--other-client': ['lost-prefetch'],
    '/lost-prefetch--read-before-hydration': ['lost-prefetch'],
    '/missing-prefetch--failed-on-server': ['missing-prefetch'],
    '/refetch-after-hydration--stale-time-undefined': ['refetch-after-hydration'],
    '/unused-prefetch--silent': [],
    '/waterfall': ['missing-prefetch', 'waterfall'],
    '/waterfall--on-server': ['waterfall'],
  })
  for (const { name, findings } of JSON.parse(stdout).audits.filter((audit) => /--(?!list|silent)/.test(audit.name)))
    expect(`/${findings[0].rule}--${findings[0].cause}`).toBe(name)
  expect(output).toMatch(/^\[\d+\/\d+\] \/lossy-serialization: 1 warning$/m)
  expect(output).toContain('> 10 |   return useQuery(reviewsQuery(productId))')
  expect(status).toBe(1)
  await expect.poll(() => survivors(mark)).toEqual([])
})

test.for([
  [['check', '--crwal'], "Unknown option '--crwal'"],
  [['check', '--max-warnings=few'], '--max-warnings must be a whole number'],
  [['check', '--url=localhost'], '--url must be an address'],
  [['check', '--cookie=plain'], '--cookie must have the form name=value'],
  [['check', '--fix', '--fix-dry-run'], 'cannot be used together'],
  [['check', '--all', '--crawl'], 'cannot be used together'],
  [['check', '--exclude=admin'], '--exclude must be a glob such as /admin/**'],
  [['audit'], '"audit" is not a command'],
])('%j exits 2', async ([args, text]) => {
  expect(await run([...CLI, ...args])).toMatchObject({ status: 2, output: expect.stringContaining(text) })
})

test('--help exits 0', async () => {
  expect(await run([...CLI, 'check', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--storage-state'),
  })
})

test('--version prints the version', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  expect(await run([...CLI, '--version'])).toMatchObject({ status: 0, stdout: `${version}\n` })
})

test('no server exits 2', async () => {
  const { status, output } = await run([...CLI, 'check', `--url=http://127.0.0.1:${await freePort()}`])
  expect([status, output]).toEqual([2, expect.stringMatching(/No server answers at .* Start the dev server/)])
})

test('a server without the plugin exits 2', async () => {
  const { status, output } = await run([...CLI, 'check'], { cwd: join(ROOT, 'test/stacks/shared') })
  expect([status, output]).toEqual([2, expect.stringMatching(/does not run the plugin\. Add prefetchGuard\(\)/)])
})

describe('against a running server', () => {
  const requested = []
  function extraRoutes(request, response, next) {
    requested.push(request.url)
    if (request.url === '/moved') return response.writeHead(302, { location: '/correct/prefetched' }).end()
    if (request.url === '/download') return response.writeHead(200, { 'content-type': 'application/zip' }).end('zip')
    if (request.url === '/static') return response.writeHead(200, { 'content-type': 'text/html' }).end('static')
    if (request.url.endsWith('?proxied')) {
      // As a proxy might, this drops the header that joins a page to its request.
      const { setHeader } = response
      response.setHeader = (name, value) =>
        /server-timing/i.test(name) ? response : setHeader.call(response, name, value)
    }
    if (request.url.endsWith('?private') && !request.headers.cookie?.includes('session=open'))
      return response.writeHead(401).end('Sign in')
    next()
  }
  const app = useDevServer({
    config: { plugins: [{ name: 'extra', configureServer: ({ middlewares }) => void middlewares.use(extraRoutes) }] },
  })
  const options = (env?) => ({ cwd: app.files.root, env })
  const check = (args, env?) => run([...CLI, 'check', '--url', app.origin, ...args], options(env))

  test('warnings fail only past --max-warnings, and a cookie or a storage state signs in', async () => {
    const cookie = {
      name: 'session',
      value: 'open',
      domain: '127.0.0.1',
      path: '/',
      expires: -1,
      httpOnly: true,
      secure: false,
      sameSite: 'Lax',
    }
    app.files.write('state.json', JSON.stringify({ cookies: [cookie], origins: [] }))
    expect((await check(['/correct/usedLater?private', '--cookie', 'session=open'])).status).toBe(0)
    const { status, output } = await check([
      '/correct/usedLater?private',
      '--storage-state=state.json',
      '--max-warnings=0',
    ])
    expect([status, output]).toEqual([1, expect.stringContaining('more warnings than the 0')])
  })

  test('each route that could not be audited has its reason and its remedy', async () => {
    const { status, output } = await check([
      '/correct/prefetched?private',
      '/nowhere/at-all',
      '/moved',
      '/static',
      '--timeout=4',
    ])
    expect(status).toBe(2)
    expect(output).toContain('Checked 0 pages: no findings. 4 routes could not be audited.')
    expect(output).toContain('status 401. Sign in with --cookie')
    expect(output).toContain('/nowhere/at-all: It answered with status 404.')
    expect(output).toContain('/moved: It redirected to /correct/prefetched.')
    expect(output).toContain('/static: It timed out after 4 s with no word from the plugin.')
  })

  test('a server render that the plugin could not see exits 2', async () => {
    const { status, output } = await check(['/correct/prefetched?proxied'])
    expect([status, output]).toEqual([2, expect.stringMatching(/did not see the server render 1 page.* Point --url/)])
  })

  test('no browser exits 2', async () => {
    const { status, output } = await check([], { CHROME_PATH: join(app.files.root, 'no-browser') })
    expect([status, output]).toEqual([2, expect.stringMatching(/No browser could be started: .* Set CHROME_PATH/)])
  })

  test('a crawl stays on its origin, skips files and sign-out links, and states its limit', async () => {
    const { output } = await check(['/odd/links', '--crawl', '--max-pages=3'])
    expect(output.match(/^\[\d.*/gm)).toEqual([
      '[1/3] /odd/links: no findings',
      '[2/3] /odd/text?value=a: 1 error',
      '[3/3] /download: not a page of this app',
    ])
    expect(output).toContain('stopped at its limit, with 1 link unvisited')
    expect([requested.includes('/logout'), output.includes('compare')]).toEqual([false, false])
  })

  test('a baseline hides the known findings of a route, whatever its ids', async () => {
    expect((await check(['/odd/numbered?n=1', '--baseline=known.json'], { PREFETCH_GUARD_UPDATE: '1' })).status).toBe(0)
    expect(JSON.parse(readFileSync(join(app.files.root, 'known.json'), 'utf8')).entries).toHaveLength(2)
    const { status, output } = await check(['/odd/numbered?n=2', '/faults/missing', '--baseline=known.json'])
    expect(status).toBe(1)
    expect(output).toContain('Checked 2 pages: 1 error.\nThe baseline known.json hides 2 findings.')
  })

  test('an interrupted check leaves no process behind', async () => {
    const mark = `interrupted${process.pid}`
    const running = start([...CLI, 'check', '--url', app.origin, '/odd/neverEnds'], options({ MARK: mark }))
    await expect.poll(() => requested).toContain('/odd/neverEnds')
    running.child.kill('SIGINT')
    expect((await running.finished).status).toBe(130)
    await expect.poll(() => survivors(mark)).toEqual([])
  })
})

describe('when a route redirects to its own tidier URL', () => {
  const app = useShop({
    middleware(request, response, next) {
      if (request.url === '/shared-query-client/') response.writeHead(308, { location: '/shared-query-client' }).end()
      else next()
    },
  })

  test('it is still rendered twice, which shows a shared client', async () => {
    const { status, output } = await run([...CLI, 'check', '--url', app.origin, '/shared-query-client/'])
    expect([status, output]).toEqual([1, expect.stringContaining('✖ shared-query-client')])
  })
})

describe.each([
  [504, 'Outdated Optimize Dep'],
  [404, 'Not Found'],
])('when Vite answers %i for a dependency that it has replaced, and orders no reload', (code, text) => {
  let refusals = 0
  const app = useShop({
    middleware(request, response, next) {
      if (!request.url.includes('/deps/') || refusals > 0) return next()
      refusals += 1
      response.writeHead(code, text).end()
    },
  })

  test('the load is repeated without waiting for its time-out', async () => {
    const { status, output } = await run([...CLI, 'check', '--url', app.origin, '--timeout', '3600', '/'])
    expect([status, refusals], output).toEqual([0, 1])
  })
})
