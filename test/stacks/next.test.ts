import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, onTestFinished, test } from 'vitest'
import { readCaching } from '../../src/core/visitors/caching.ts'
import { settle } from '../support/browser.ts'
import { markedFindings, summarize } from '../support/markers.ts'
import { ROOT } from '../support/processes.ts'
import { useStack } from './driver.ts'

const FAULTY = ['app/(shop)/faulty/page.jsx', 'app/(shop)/faulty/post.jsx']
const useNext = (name, ...flags) =>
  useStack(name, ['next', 'dev', '--hostname', 'localhost', ...flags], { app: 'next' })

/** Changes a file until the test ends. */
function edit(stack, file, change) {
  const path = join(stack.directory, file)
  const before = readFileSync(path, 'utf8')
  onTestFinished(() => writeFileSync(path, before))
  writeFileSync(path, change(before))
}

describe.for([
  { version: 16, bundler: 'Turbopack', name: 'next', flags: [] },
  { version: 16, bundler: 'webpack', name: 'next', flags: ['--webpack'] },
  { version: 15, bundler: 'Turbopack', name: 'next-15', flags: ['--turbopack'] },
  { version: 15, bundler: 'webpack', name: 'next-15', flags: [] },
])('Next.js $version with $bundler', ({ name, bundler, flags }) => {
  const stack = useNext(name, ...flags)

  test('App Router: faults are found at their calls on both sides, and printed', async () => {
    expect(existsSync(join(stack.directory, 'node_modules/vite'))).toBe(false)
    const { findingOf, page } = await stack.check('/faulty', ...FAULTY)
    const columns = ['missing-prefetch', 'unused-prefetch'].map((rule) => findingOf(rule).location.column)
    expect(columns).toEqual(['  return <p>{'.length + 1, '    queryClient.'.length + 1])
    expect(stack.log()).toContain(`${FAULTY[1]}:8:14`)
    // The app's own loader made this heading.
    expect(await page.textContent('h1')).toBe('SHOP')
  })

  test('App Router: a layout, metadata, cache(), nested boundaries and a stream are correct', async () => {
    const { view } = await stack.check('/correct')
    expect(view).toMatchObject({ needed: 5, prefetched: 5, sawServer: true })
  })

  test('Pages Router: requests at once keep their own findings', () => stack.checkAtOnce('pages/numbered.jsx'))

  test("a page's caching is read from what the app says, and not from what next dev puts in its place", async () => {
    // Next.js may not have read its config yet.
    await fetch(`${stack.origin}/static`)
    const answers = await Promise.all(
      ['/static', '/correct', '/linked'].map((route) =>
        fetch(stack.origin + route, { headers: { accept: 'text/html' } }),
      ),
    )
    expect(answers.map(({ headers }) => readCaching(Object.fromEntries(headers)))).toEqual([
      'shared',
      'unstated',
      'private',
    ])
  })

  // The two versions tell of static pages in different messages, whatever the bundler.
  test.runIf(bundler === 'Turbopack')(
    'a static page is shared, so a personal query is left to the browser there',
    async () => {
      const cookies = [{ name: 'session', value: 'ada', url: stack.origin }]
      writeFileSync(join(stack.directory, 'ada.json'), JSON.stringify({ cookies }))
      const flags = ['--json', '--timeout', '90', '--url', stack.origin, '--as', 'ada=ada.json']
      const { stdout } = await stack.run('prefetch-guard', 'check', ...flags, '/greeting', '/greeting/1')
      const found = JSON.parse(stdout).audits.flatMap(({ name, findings }) =>
        findings.map(({ rule }) => `${name} ${rule}`),
      )
      expect(found).toEqual(Array(2).fill('/greeting/1 missing-prefetch'))
    },
  )

  if (name !== 'next' || flags.length > 0) return

  test("tRPC's helpers for Server Components", () => stack.check('/trpc', 'app/trpc/page.jsx', 'app/trpc/post.jsx'))

  test("tRPC's helpers in getStaticProps", () => stack.check('/helpers', 'pages/helpers.jsx'))

  test('App Router: links lead to a route that prefetches, and to one that does not', async () => {
    await fetch(`${stack.origin}/linked`)
    const { page } = await stack.check('/faulty', ...FAULTY)
    await stack.checkLink(page, 'Correct')
    await stack.checkLink(page, 'Linked', 'app/linked/page.jsx')
  })

  test('Pages Router: the same', async () => {
    await Promise.all(['/unloaded', '/static'].map((route) => fetch(stack.origin + route)))
    const { page } = await stack.check('/helpers', 'pages/helpers.jsx')
    await stack.checkLink(page, 'Static')
    await stack.checkLink(page, 'Unloaded', 'pages/unloaded.jsx')
  })

  test('a page on the Edge runtime is judged from the browser alone, and says so', async () => {
    await stack.warmUp('/edge')
    const { audit } = await stack.browser.load(`${stack.origin}/edge`)
    expect(audit.notices).toEqual([expect.stringContaining('browser alone')])
    expect(audit.findings).toMatchObject([{ rule: 'missing-prefetch', queryKey: ['reviews'] }])
  })

  test('after an edit, the open page is checked again, at the new lines', async () => {
    const { page, view } = await stack.check('/faulty', ...FAULTY)
    await page.locator('prefetch-guard-overlay .badge').waitFor()
    const reloaded = page.waitForEvent('load')
    for (const file of FAULTY) edit(stack, file, (text) => text.replace('\nexport ', '\nconsole.info()\n\nexport '))
    await reloaded
    const marks = FAULTY.flatMap((file) => markedFindings(stack.directory, file)).sort()
    await expect.poll(async () => summarize((await settle(page)).audit.findings), { timeout: 30_000 }).toEqual(marks)
    expect((await settle(page)).view.load).not.toBe(view.load)
  })
})

describe('a custom server with a catch-all route, Cache Components and a linked plugin', () => {
  const env = { LINKED_PLUGIN: pathToFileURL(join(ROOT, 'dist/next.js')).href }
  const stack = useStack('next', ['node', 'custom/server.js'], { env })

  test('its page is checked, and its prerender goes on', async () => {
    const { page, view } = await stack.check('/')
    expect(view).toMatchObject({ needed: 1, prefetched: 1 })
    await page.locator('prefetch-guard-overlay .badge').click()
    await page.getByText('No findings').waitFor()
    expect(stack.log()).not.toContain('Date.now()')
  })
})

describe('with no dev server running', () => {
  const stack = useStack('next')
  const run = (variable, ...command) => stack.run('env', variable, ...command)

  test('the route check starts next dev, and finds the app under its base path', async () => {
    const { status, stdout } = await run('BASE_PATH=/shop', 'prefetch-guard', 'check', '--json', '/faulty', '/static')
    const { audits } = JSON.parse(stdout)
    expect(audits.map(({ name }) => name).sort()).toEqual(['/shop/faulty', '/shop/static'])
    const marks = FAULTY.flatMap((file) => markedFindings(stack.directory, file)).sort()
    expect([status, summarize(audits.flatMap(({ findings }) => findings))]).toEqual([1, marks])
  })

  test('a build is the same with and without the wrap', { timeout: 300_000 }, async () => {
    async function build(variable) {
      const output = join(stack.directory, '.next')
      rmSync(output, { recursive: true, force: true })
      expect(await run(variable, 'next', 'build')).toMatchObject({ status: 0 })
      return ['static', 'server/chunks']
        .flatMap((folder) => readdirSync(join(output, folder), { recursive: true }).map((file) => join(folder, file)))
        .filter((file) => file.endsWith('.js'))
        .map(
          (file) =>
            `${file} ${createHash('sha256')
              .update(readFileSync(join(output, file)))
              .digest('hex')}`,
        )
        .sort()
    }
    const wrapped = await build('UNWRAPPED=')
    expect(wrapped.length).toBeGreaterThan(10)
    expect(await build('UNWRAPPED=1')).toEqual(wrapped)
  })
})
