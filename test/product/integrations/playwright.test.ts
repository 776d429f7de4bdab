import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { runPlaywright } from '../../support/playwright.ts'
import { UNAWAITED, useShop } from '../../support/shop.ts'

const known = { in: '/known', rule: 'lost-prefetch', queryKey: ['products'], file: 'src/pages/known.tsx' }
const app = useShop({
  options: { baseline: 'known.json' },
  pages: { known: UNAWAITED, commented: `// prefetch-guard-ignore-file lost-prefetch: it may be late\n${UNAWAITED}` },
  prepare: (files) => files.write('known.json', JSON.stringify({ version: 1, entries: [known] })),
})
const browser = useBrowser()

test('a Playwright suite is judged by the pages that it loads', { timeout: 240_000 }, async () => {
  const unguarded = createServer((_, response) => response.setHeader('content-type', 'text/html').end('Built'))
  onTestFinished(() => unguarded.close())
  await once(unguarded.listen(0, '127.0.0.1'), 'listening')
  await browser.load(app.origin)

  const env = { BASE_URL: app.origin, UNGUARDED: `http://127.0.0.1:${unguarded.address().port}` }
  const { results, output } = await runPlaywright('shop.spec.js', env)
  const { failure } = results['a closed page of another context']
  expect(failure).toContain('✖ missing-prefetch src/pages/missing-prefetch.tsx:10:10')
  expect(failure).toContain("call `allowFetch(['reviews', { productId: 1 }])`")
  expect(results['a page that a link left while it fetched'].failure).toContain('✖ missing-prefetch')
  expect(results['a page that hydrates after its network has gone silent'].failure).toContain('✖ missing-prefetch')
  expect(results['a fetch that was expected in vain'].failure).toContain("expectFetch(['cart'])")
  expect(results['a warning'].notes).toEqual([expect.stringMatching(/^unused-prefetch src\/pages\/unused-prefetch/)])
  expect(results['a name under localhost'].failure).toContain('✖ missing-prefetch')
  expect(results['no JavaScript'].notes).toEqual(Array(2).fill(expect.stringContaining('JavaScript is off')))
  expect(results['a step that fails'].location.file).toMatch(/shop\.spec\.js$/)
  expect(results['no plugin 2'].notes).toEqual([expect.stringContaining('the plugin does not run there')])
  expect(output.match(/^\[prefetch-guard\] No page from/gm)).toHaveLength(1)
})
