import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { useStack } from './driver.ts'
import { HOSTS, WORKER_HOSTS } from './hosts.ts'

describe.for(HOSTS)('on $host', ({ flags, readyText }) => {
  const stack = useStack('tanstack-start', ['vite', 'dev', ...flags], { readyText })

  test('loaders, streamed prefetches and suspense queries fetched in render are correct', async () => {
    const { view } = await stack.check('/correct', 'src/routes/correct.tsx')
    expect(view).toMatchObject({ needed: 3, prefetched: 3, sawServer: true })
  })

  test("a route with ssr: 'data-only' is correct", async () => {
    const { page } = await stack.check('/data-only', 'src/routes/data-only.tsx')
    await page.getByText('chartviewport').waitFor()
  })

  test('faults are found in a loader and in a split component', async () => {
    const { page } = await stack.check('/faulty', 'src/routes/faulty.tsx')
    const modules = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name))
    expect(modules.join()).toContain('faulty.tsx?tsr-split=component')
    await page.getByRole('button', { name: /2 errors 2 warnings/ }).waitFor()
  })

  test.runIf(flags.length === 0)('--all goes by its route table', async () => {
    expect(await stack.checkAll('/{linked,numbered}')).toEqual({
      '/correct': 'checked',
      '/data-only': 'checked',
      '/faulty': 'checked',
      '/linked': 'not-checked',
      '/numbered': 'not-checked',
    })
  })

  test('requests at once keep their own findings', () => stack.checkAtOnce('src/routes/numbered.tsx'))

  test('a loader is found at its new line after an edit', async () => {
    const path = join(stack.directory, 'src/routes/faulty.tsx')
    const source = readFileSync(path, 'utf8')
    onTestFinished(() => writeFileSync(path, source))
    writeFileSync(path, source.replace('export const Route', 'console.log("Edited")\n$&'))
    await expect.poll(() => fetch(`${stack.origin}/faulty`).then(stack.log), { timeout: 60_000 }).toContain('Edited')
    await stack.check('/faulty', 'src/routes/faulty.tsx')
  })

  if (flags.length > 0) return

  test.for(['correct', 'faulty'])('Query Devtools changes no finding of the %s page', async (name) => {
    const { page, auditWhenIdle, audit } = await stack.check(`/${name}?devtools=1`, `src/routes/${name}.tsx`)
    await page.locator('.tsqd-query-row').first().waitFor()
    expect((await auditWhenIdle()).findings).toEqual(audit.findings)
  })

  test('a link to a route that nothing prefetches for', async () => {
    const { page } = await stack.check('/correct', 'src/routes/correct.tsx')
    await stack.checkLink(page, 'Linked', 'src/routes/linked.tsx')
  })
})

describe('a production build', () => {
  const stack = useStack('tanstack-start')

  async function build({ flags, output }) {
    const directory = join(stack.directory, output)
    rmSync(directory, { recursive: true, force: true })
    const result = await stack.run('vite', 'build', ...flags)
    expect(result.status, result.output).toBe(0)
    const files = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
    return files.map(({ parentPath, name }) => {
      // Nitro writes the time of the build, and of each asset.
      const text = readFileSync(join(parentPath, name), 'latin1').replace(/"(date|mtime)": "[\d:.TZ-]+"/g, '')
      return `${join(parentPath, name)} ${createHash('sha256').update(text).digest('hex')}`
    })
  }

  test.for(WORKER_HOSTS)('for $host is the same with and without the plugin', { timeout: 300_000 }, async (host) => {
    const guarded = await build(host)
    const path = join(stack.directory, 'vite.config.ts')
    const config = readFileSync(path, 'utf8')
    onTestFinished(() => writeFileSync(path, config))
    expect(config).toContain(', prefetchGuard()')
    writeFileSync(path, config.replace(', prefetchGuard()', ''))
    expect(guarded.length).toBeGreaterThan(5)
    expect((await build(host)).sort()).toEqual(guarded.sort())
  })
})
