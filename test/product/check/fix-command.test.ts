import { spawnSync } from 'node:child_process'
import { chmodSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { scratchCopy } from '../../support/dev-server.ts'
import { ROOT, run, start } from '../../support/processes.ts'
import { PLAYGROUND, TWO_FAULTS, UNAWAITED, useShop } from '../../support/shop.ts'

const CHECK = ['node', join(ROOT, 'dist/cli.js'), 'check']
const WINDOWS = `\uFEFF${UNAWAITED.replaceAll('\n', '\r\n')}`
const AWAITED = 'await queryClient.prefetchQuery(productsQuery)'

const FORGOTTEN = UNAWAITED.replace('{ productsQuery }', '{ offerQuery, productsQuery }')
  .replace('function loader', 'async $&')
  .replace('void queryClient.prefetchQuery(productsQuery)', 'await queryClient.prefetchQuery(offerQuery)')

const REWORDED = `${UNAWAITED.replace('export function Page', 'function Products')}
export const Page = () => <><Products /><p>{loader.constructor.name}</p></>
`

const SHARED_LOADER = `import type { QueryClient } from '@tanstack/react-query'
import { offerQuery, productsQuery } from './queries.ts'

export async function loader(queryClient: QueryClient) {
  await Promise.all([queryClient.prefetchQuery(productsQuery), queryClient.prefetchQuery(offerQuery)])
}
`
const reading = (...queries) => `import { useQuery } from '@tanstack/react-query'
import { ${queries.join(', ')} } from '../queries.ts'

export { loader } from '../shared-loader.ts'

export const Page = () => <p>{[${queries.map((query) => `useQuery(${query}).status`).join(', ')}]}</p>
`

test('with its own dev server, it keeps line ends, a byte-order mark and the mode, and then has nothing to do', async () => {
  const files = scratchCopy(PLAYGROUND)
  onTestFinished(files.remove)
  const page = 'src/pages/windows.tsx'
  files.write(page, WINDOWS)
  files.write('src/pages/two.tsx', TWO_FAULTS)
  chmodSync(join(files.root, page), 0o764)
  const names = readdirSync(join(files.root, 'src/pages'))

  const first = await run([...CHECK, '/windows', '/two', '--fix', '--as=guest', '--json'], { cwd: files.root })
  expect(first.output.match(/^(Checking|--fix).*/gm), first.output).toEqual([
    'Checking 3 edits on 2 routes…',
    '--fix kept 3 edits.',
  ])
  expect(first.output).toContain(`Fixed lost-prefetch ['products'] in ${page}.`)
  expect([first.status, JSON.parse(first.stdout).audits.flatMap(({ findings }) => findings)]).toEqual([0, []])
  const fixed = files.read(page)
  expect(fixed).toContain(AWAITED)
  expect([fixed[0], /[^\r]\n/.test(fixed), statSync(join(files.root, page)).mode & 0o777]).toEqual([
    '\uFEFF',
    false,
    0o764,
  ])
  expect(readdirSync(join(files.root, 'src/pages'))).toEqual(names)

  const second = await run([...CHECK, '/windows', '--fix', '--as=guest'], { cwd: files.root })
  expect([second.status, second.output, files.read(page)]).toEqual([
    0,
    expect.stringContaining('changed nothing'),
    fixed,
  ])
})

describe('against a running server', () => {
  const pageOf = (name) => app.files.read(`src/pages/${name}.tsx`)
  let hanging = false
  let isBroken = false

  /** Routes that go wrong as soon as their files are edited. */
  function middleware(request, response, next) {
    const name = request.url.slice(1)
    if (name === 'breaks' && (isBroken ||= pageOf('beside') !== UNAWAITED)) return response.writeHead(500).end()
    if (name === 'late' && pageOf(name) !== UNAWAITED) return void setTimeout(next, 2500)
    if (!['fragile', 'hangs', 'clicked'].includes(name) || [UNAWAITED, FORGOTTEN].includes(pageOf(name))) return next()
    if (name === 'hangs') hanging = true
    else response.writeHead(500).end()
  }

  const throwsOnceFixed = UNAWAITED.replace(
    'export function Page() {',
    `$&
  const { data } = useQuery(productsQuery)
  useState(() => data && !import.meta.env.SSR && reportError(new Error('Too early')))`,
  ).replace(/^/, "import { useState } from 'react'\n")
  // As a router does when it shows an error page in place of the route.
  const givesUpOnceFixed = UNAWAITED.replace(
    'function loader(queryClient: QueryClient) {',
    '$&\n  if (isFixed()) return',
  )
    .replace('export function Page() {', '$&\n  if (isFixed()) return <p>Sorry</p>')
    .concat("\nconst isFixed = () => loader.constructor.name === 'AsyncFunction'\n")
  const app = useShop({
    middleware,
    options: { baseline: 'known.json' },
    pages: {
      ...Object.fromEntries(
        ['dry', 'sound', 'fragile', 'hangs', 'known', 'late', 'beside'].map((name) => [name, UNAWAITED]),
      ),
      twice: TWO_FAULTS.replaceAll(/^ +void .*\n/gm, ''),
      clicked: FORGOTTEN,
      linking: 'export const Page = () => <a href="/clicked" data-in-browser>Go</a>',
      throws: throwsOnceFixed,
      sorry: givesUpOnceFixed,
      reworded: REWORDED,
      breaks: UNAWAITED.replace('function loader', 'async $&').replace('void query', 'await query'),
      one: reading('productsQuery'),
      both: reading('productsQuery', 'offerQuery'),
    },
    prepare(files) {
      files.write('src/shared-loader.ts', SHARED_LOADER)
      files.edit('src/App.tsx', (source) => source.replace('<nav>', '<nav inert>'))
    },
  })
  const command = (args, env?) => [[...CHECK, '--url', app.origin, ...args], { cwd: app.files.root, env }]
  const check = (args, env?) => run(...command(args, env))

  test('a dry run prints one patch that git takes, and writes nothing', async () => {
    const { status, stdout } = await check(['/dry', '/dry?again', '--fix-dry-run', '--as=guest'])
    expect(stdout.split(`+  ${AWAITED}`)).toHaveLength(2)
    expect(stdout).toMatch(/^--- a\/src\/pages\/dry\.tsx$/m)
    expect(spawnSync('git', ['apply', '--check'], { cwd: app.files.root, input: stdout }).status).toBe(0)
    expect([status, pageOf('dry')]).toEqual([1, UNAWAITED])
  })

  test('it finds the edits at fault in a pass, restores them, and keeps the rest', async () => {
    const { status, output } = await check([
      '/fragile',
      '/sound',
      '/sound?shares-the-edit',
      '/throws',
      '--fix',
      '--as=guest',
    ])
    expect(output).toContain('Checking 3 edits on 4 routes')
    expect(output).toMatch(/Restored .*fragile\.tsx: \/fragile then failed\. It answered with status 500\./)
    expect(output).toMatch(/Restored .*throws\.tsx: \/throws then threw: Too early\./)
    expect(output).toContain('--fix kept 1 edit.')
    expect([status, pageOf('fragile'), pageOf('throws')]).toEqual([1, UNAWAITED, throwsOnceFixed])
    expect(pageOf('sound')).toContain(AWAITED)
  })

  test('an edit at fault does not fail again in each pass that another file needs', async () => {
    const { output } = await check(['/twice', '/fragile', '--fix', '--as=guest'])
    expect(output.match(/Trying fewer edits/g)).toHaveLength(1)
    expect(output).toMatch(/Checking 2 edits on 2 routes[^]*--fix kept 2 edits/)
  })

  test('an edit is restored if its finding went only because the page no longer shows the data', async () => {
    const { output } = await check(['/sorry', '--fix', '--as=guest'])
    expect(output).toMatch(/Restored .*: \/sorry then did not load \['products'\] at all\./)
    expect(pageOf('sorry')).toBe(givesUpOnceFixed)
  })

  test('an edit is restored if the page then shows other text, or starts much later', async () => {
    const { output } = await check(['/reworded', '/late', '--fix', '--as=guest'])
    expect(output).toMatch(/Restored .*: \/reworded then showed other text\./)
    expect(output).toMatch(/Restored .*: \/late then took .* longer to start\./)
  }, 120_000)

  test('a route that then fails without the edit too is no reason to undo it', async () => {
    const { output } = await check(['/beside', '/breaks', '--fix', '--as=guest'])
    expect([output, pageOf('beside')]).toEqual([
      expect.stringContaining('--fix kept 1 edit.'),
      expect.stringContaining(AWAITED),
    ])
  })

  test('without --as, an edit whose request may carry a cookie is held back', async () => {
    const { output } = await check(['/dry', '--fix'])
    expect([output, pageOf('dry')]).toEqual([expect.stringContaining('1 unsafe edit was held back'), UNAWAITED])
  })

  test('an edit that mends one route and harms another is restored', async () => {
    const { output } = await check(['/one', '/both', '--fix', '--as=guest'])
    expect(output).toMatch(/Restored the edit for unused-prefetch .*: \/both then had missing-prefetch \['offer'\]\./)
    expect(app.files.read('src/shared-loader.ts')).toBe(SHARED_LOADER)
  })

  test("a navigation's edit is kept only if its route also still loads", async () => {
    const { output } = await check(['/linking', '--navigate', '--max-pages=1', '--fix', '--as=guest'])
    expect(output).toMatch(/Restored the edit for fetch-on-navigation .*: \/clicked then failed\./)
    expect(pageOf('clicked')).toBe(FORGOTTEN)
  })

  test.for([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s puts back an edit that is not yet proved', async ([signal, status]) => {
    hanging = false
    const running = start(...command(['/hangs', '--fix', '--as=guest']))
    await expect.poll(() => hanging, { timeout: 60_000 }).toBe(true)
    expect(pageOf('hangs')).toContain(AWAITED)
    running.child.kill(signal)
    expect([(await running.finished).status, pageOf('hangs')]).toEqual([status, UNAWAITED])
  })

  test("the plugin's baseline is updated and honoured, and --baseline goes before it", async () => {
    const entries = () => JSON.parse(app.files.read('known.json')).entries.map((entry) => `${entry.in} ${entry.rule}`)
    const navigation = { in: '/known', rule: 'fetch-on-navigation', queryKey: ['offer'], file: 'src/a.ts' }
    const hidden = { in: '/known', rule: 'lost-prefetch', queryKey: ['products'], file: 'src/pages/known.tsx' }
    app.files.write(
      'known.json',
      JSON.stringify({ version: 1, entries: [navigation, hidden, { ...hidden, rule: 'waterfall' }] }),
    )
    expect((await check(['/known'], { PREFETCH_GUARD_UPDATE: '1' })).status).toBe(0)
    expect(entries()).toEqual(['/known fetch-on-navigation', '/known lost-prefetch'])

    const { status, output } = await check(['/known', '--fix', '--as=guest'])
    expect([status, output, pageOf('known')]).toEqual([
      0,
      expect.stringContaining('known.json hides 1 finding'),
      UNAWAITED,
    ])
    expect((await check(['/known', '--baseline=other.json'])).status).toBe(1)

    app.files.write('known.json', '{')
    expect(await check(['/known'])).toMatchObject({ status: 2, output: expect.stringContaining('not valid JSON') })
  })
})
