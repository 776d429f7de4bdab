// `--fix` sees one URL of each route. What it writes has to hold for another.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { useStack } from './driver.ts'

/** What each route shows at `/<shape>/2?page=3`. */
const SHOWN = {
  'no-loader': 'tags-2',
  head: 'tags-2',
  prop: 'post-2 tags-2',
  'custom-hook': 'tags-2',
  inline: 'likes-2-4',
  spread: 'post-2 tags-2',
  search: '2-3',
  infinite: 'post-2 feed-2-1',
  trpc: 'echo-2',
  'loader-data': 'author-20',
  enabled: 'tags-2',
  mismatch: 'tags-2',
  unused: 'tags-2',
  'not-awaited': 'slow-2',
}
const FIX_TIMEOUT = 1_200_000

/** Runs `--fix` on the first URL of each route, and tests what holds for any app. */
function useFixed(name, devCommand, routes, { flags = [], unsafe = [], typegen = [], project = '.' } = {}) {
  const stack = useStack(name, devCommand)
  const fix = (some = routes, more = []) =>
    stack.run(
      'prefetch-guard',
      'check',
      '--url',
      stack.origin,
      '--timeout',
      '120',
      '--fix',
      '--as=guest',
      ...flags,
      ...more,
      ...some.map((route) => `/${route}/1`),
    )
  const fixed = { stack, output: '' }

  beforeAll(async () => {
    fixed.output = (await fix()).output
    if (unsafe.length > 0) fixed.output += (await fix(unsafe, ['--unsafe'])).output
  }, FIX_TIMEOUT)

  test('keeps every edit that it tries', () => {
    expect(fixed.output).toContain('--fix kept')
    expect(fixed.output).not.toMatch(/Restored|Skipped/)
  })

  test('leaves code that type-checks', async () => {
    if (typegen.length > 0) await stack.run(...typegen)
    expect(await stack.run('tsc', '-p', project)).toMatchObject({ status: 0, output: '' })
  })

  test('changes nothing the second time', { timeout: FIX_TIMEOUT }, async () => {
    const { output } = await fix()
    expect(output).toContain('--fix changed nothing.')
    expect(output).not.toMatch(/Restored|Skipped/)
  })
  return fixed
}

function testServerRendered({ stack }, shapes) {
  test.each(shapes)('%s: another URL has its data in the HTML, and fetches nothing', async (shape) => {
    const url = `${stack.origin}/${shape}/2?page=3`
    expect(await (await fetch(url)).text()).toContain(`<main>${SHOWN[shape]}</main>`)
    const { page, audit, errors } = await stack.browser.load(url)
    expect([audit.findings, errors]).toEqual([[], []])
    expect(await page.getAttribute('html', 'data-fetched')).toBeNull()
  })

  test('prefetches nothing for a hook that is not enabled', async () => {
    expect(await (await fetch(`${stack.origin}/enabled/new`)).text()).not.toContain('tags-new')
  })
}

describe('TanStack Start', () => {
  const shapes = Object.keys(SHOWN).filter((shape) => !['not-awaited', 'loader-data'].includes(shape))
  const fixed = useFixed('fixes-start', ['vite'], [...shapes, 'state', 'list', 'loader-data', 'serial', 'waterfall'])
  testServerRendered(fixed, shapes)

  test("leaves the loader's result for `head`", async () => {
    expect(await (await fetch(`${fixed.stack.origin}/head/2`)).text()).toContain('<title>post-2</title>')
  })

  test.each([
    ['state', '`term` is component state'],
    ['list', '`queries` is not written out'],
    ['loader-data', '`post` is loader data'],
    ['serial', 'await them in one `Promise.all`'],
  ])('leaves %s alone, and says what to do', (shape, advice) => {
    const read = (directory) => readFileSync(join(directory, `src/routes/${shape}.$id.tsx`), 'utf8')
    expect(fixed.output.replaceAll(/\s+/g, ' ')).toContain(advice)
    expect(read(fixed.stack.directory)).toBe(read(join(import.meta.dirname, 'fixes-start')))
  })
})

describe('React Router, framework mode', () => {
  const shapes = Object.keys(SHOWN).filter((shape) =>
    existsSync(join(import.meta.dirname, `fixes-router/app/routes/${shape}.tsx`)),
  )
  // All but the last get a loader, and so a client.
  const unsafe = ['no-loader', 'custom-hook', 'inline', 'search', 'trpc', 'enabled', 'loader-data']
  testServerRendered(
    useFixed('fixes-router', ['react-router', 'dev'], shapes, { unsafe, typegen: ['react-router', 'typegen'] }),
    shapes,
  )
})

describe.each([
  ['TanStack Router, code routes', 'fixes-start'],
  ['React Router, data mode', 'fixes-router'],
])('%s', (_, name) => {
  const flags = ['--navigate']
  const { stack } = useFixed(name, ['vite', 'spa'], ['post', 'likes'], { flags, project: 'spa' })

  test.each([
    ['post', 'post-2 tags-2'],
    ['likes', 'likes-2'],
  ])('%s: another URL has its data in the first render', async (route, text) => {
    const page = await stack.browser.newPage()
    await page.goto(`${stack.origin}/${route}/2`)
    await page.getByText(text).waitFor()
    expect(await page.getAttribute('html', 'data-waited')).toBeNull()
  })
})
