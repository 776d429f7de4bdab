// A program written against version 0.1.0 keeps working. Names may be added to these lists, and never taken out.
import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { useDevServer } from '../support/dev-server.ts'
import { run } from '../support/processes.ts'

const RULES = {
  'missing-prefetch': 'warn',
  'key-mismatch': 'error',
  'lost-prefetch': 'error',
  'shared-query-client': 'error',
  'unused-prefetch': 'off',
  'refetch-after-hydration': 'warn',
  waterfall: 'warn',
  'streamed-without-suspense': 'warn',
  'oversized-prefetch': 'warn',
  'lossy-serialization': 'warn',
}

const app = useDevServer({
  options: {
    ignore: [['account'], { queryKey: ['cart'], exact: true, rules: Object.keys(RULES), reason: 'Private' }],
    rules: RULES,
    maxPrefetchBytes: 64_000,
    overlay: { position: 'top-right' },
    include: ['src/**', /\.tsx$/],
    exclude: '**/*.stories.tsx',
    test: { scope: 'hydrated', outputFile: 'report.json', baseline: 'baseline.json' },
  },
})
const browser = useBrowser()

test.for([
  ['', ['default']],
  ['/test', ['allowFetch', 'expectFetch']],
  ['/react', ['usePrefetchWarnings']],
])('the exports of "vite-plugin-prefetch-guard%s"', async ([path, names]) => {
  const exports = await import(createRequire(import.meta.url).resolve(`vite-plugin-prefetch-guard${path}`))
  for (const name of names) expect(exports[name], name).toBeTypeOf('function')
})

test("the options, the rule ids, the report's route and the overlay's element", async () => {
  const { page } = await browser.load(`${app.origin}/faults/missing`)
  await page.locator('prefetch-guard-overlay').waitFor({ state: 'attached' })
  const finding = {
    rule: 'missing-prefetch',
    severity: 'warn',
    queryKey: ['posts'],
    message: expect.any(String),
    fix: expect.any(String),
    location: { file: 'src/scenarios/faults.tsx', line: expect.any(Number), column: expect.any(Number) },
  }
  expect(await (await fetch(`${app.origin}/__prefetch-guard/report.json`)).json()).toMatchObject({
    version: 1,
    audits: [{ kind: 'page', name: '/faults/missing', settled: true, findings: [finding] }],
  })
})

test("the route check's flags", async () => {
  app.files.write('state.json', '{ "cookies": [], "origins": [] }')
  const flags = `--url ${app.origin} --crawl --max-pages 1 --cookie a=1 --storage-state state.json --baseline known.json`
  const more = '--max-warnings 0 --timeout 60 --json /faults/missing'
  const { bin } = createRequire(import.meta.url)('vite-plugin-prefetch-guard/package.json')
  const cli = createRequire(import.meta.url).resolve(`../../${bin['prefetch-guard']}`)
  const { status, stdout, output } = await run(['node', cli, 'check', ...`${flags} ${more}`.split(' ')], {
    cwd: app.files.root,
    env: { PREFETCH_GUARD_UPDATE: '1' },
  })
  expect(status, output).toBe(0)
  expect(JSON.parse(stdout)).toMatchObject({ version: 1, audits: [{ name: '/faults/missing' }] })
  expect(app.files.read('known.json')).toContain('missing-prefetch')
})
