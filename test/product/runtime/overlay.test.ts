import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { shopApi } from '../../../playground/server/api.ts'
import { settle, useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'
import { axeViolations, openOverlay } from '../../support/overlay.ts'
import { ROOT } from '../../support/processes.ts'
import { useShop } from '../../support/shop.ts'

const browser = useBrowser()
const open = (url, options?) => openOverlay(browser, url, options)

describe('on the playground', () => {
  const app = useDevServer({ source: join(ROOT, 'playground'), config: { plugins: [shopApi()] } })

  test('a correct page shows a quiet badge, which takes no clicks from the page', async () => {
    const { page, badge, panel, errors } = await open(`${app.origin}/`)
    expect(await badge.textContent()).toContain('2 of 2 prefetched')
    expect(await panel.count()).toBe(0)
    const { x, y, height } = await badge.boundingBox()
    expect([x, y + height]).toEqual([12, 708])
    expect(await page.evaluate(() => document.elementFromPoint(600, 690).localName)).toBe('main')
    expect(errors).toEqual([])
  })

  test('the browser loads at most 21 kB of gzipped code before the panel opens, and causes no reload', async () => {
    const page = await browser.newPage({})
    const responses = []
    page.on('response', (response) => response.url().includes('prefetch-guard') && responses.push(response.body()))
    await browser.load(`${app.origin}/`, page)
    expect(responses).toHaveLength(1)
    expect(gzipSync(await responses[0]).length).toBeLessThan(21_000)
    expect(app.log).not.toMatch(/reloading/)
  })

  test('a finding shows its code, its caller and its fix, and the buttons copy', async () => {
    const { page, panel, expand, audit } = await open(`${app.origin}/missing-prefetch`, {
      permissions: ['clipboard-read', 'clipboard-write'],
    })
    await expand()
    expect(await panel.locator('.marked').textContent()).toBe('10  return useQuery(reviewsQuery(productId))')
    expect(await panel.textContent()).toContain('Called from Page src/pages/missing-prefetch.tsx:15:19')
    async function copy(name) {
      await page.evaluate(() => navigator.clipboard.writeText(''))
      await panel.getByRole('button', { name }).click()
      await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).not.toBe('')
      return page.evaluate(() => navigator.clipboard.readText())
    }
    expect(await copy('Copy fix')).toContain(audit.findings[0].fix)
    expect(await copy('Copy ignore entry')).toBe(
      "{ queryKey: ['reviews', { productId: 1 }], exact: true, rules: ['missing-prefetch'] }",
    )
    expect(await copy('Copy as Markdown')).toMatch(/^### missing-prefetch\n[^]*```tsx\n[^]*\*\*Fix:\*\*/)
  })

  test('the keyboard opens, switches and closes the panel, which remembers its state', async () => {
    const { page, badge, panel } = await open(`${app.origin}/waterfall`)
    const focused = () => page.evaluate(() => document.activeElement.shadowRoot?.activeElement.textContent)
    await badge.press('Enter')
    await expect.poll(focused).toBe('Findings')
    await page.keyboard.press('ArrowRight')
    await page.reload()
    await panel.getByText('Browser requests').waitFor()
    expect(await focused()).toBeUndefined()
    await panel.getByRole('tab', { name: 'Timeline' }).press('Escape')
    await panel.waitFor({ state: 'detached' })
    expect(await focused()).toContain('1 error 1 warning')
    await page.reload()
    expect(await badge.getAttribute('aria-expanded')).toBe('false')
  })

  test("the timeline shows a waterfall in order, whatever the browser's clock says", async () => {
    const page = await browser.newPage({})
    await page.addInitScript(() => {
      const { now } = Date
      Date.now = () => now() - 3_600_000
    })
    await browser.load(`${app.origin}/waterfall`, page)
    await page.locator('.badge').click()
    await page.getByRole('tab', { name: 'Timeline' }).click()
    const rows = await page.locator('.timeline li:not(.axis)').allTextContents()
    expect(rows).toEqual([
      "['reviews', { productId: 3 }]122 Bused",
      'Server render',
      'Hydration',
      "['product', 3]82 Bmissing",
      "['maker', 1]69 Bmissing",
    ])
    const [first, second] = await Promise.all(
      (await page.locator('.span.browser').all()).map((bar) => bar.boundingBox()),
    )
    expect(second.x).toBeGreaterThanOrEqual(first.x + first.width - 1)
    expect(await page.locator('.costs').textContent()).toMatch(
      /^Browser requests2Last one ended.+Data sent122 BNever read0 B$/,
    )
  })

  test.for([
    ['light', 1280, 'key-mismatch'],
    ['dark', 375, 'server-retry'],
    ['light', 375, 'refetch-after-hydration'],
  ])('%s at %i px, on %s, fits and has no axe violations', async ([colorScheme, width, name]) => {
    const { page, panel, expand } = await open(`${app.origin}/${name}`, {
      colorScheme,
      viewport: { width, height: 900 },
    })
    await expand()
    expect(await panel.locator('.bar .page').isVisible()).toBe(true)
    for (const tab of ['Findings', 'Timeline']) {
      await panel.getByRole('tab', { name: tab }).click()
      expect(await axeViolations(page)).toEqual([])
      const box = await panel.boundingBox()
      expect([box.x >= 0, box.y >= 0, box.x + box.width <= width]).toEqual([true, true, true])
      expect(await panel.getByRole('tabpanel').evaluate((body) => body.scrollWidth - body.clientWidth)).toBe(0)
    }
    await page.locator('nav a').first().press('Escape')
    await panel.waitFor({ state: 'detached' })
    expect(await page.evaluate(() => document.activeElement.localName)).toBe('a')
  })

  test("the timeline counts each side's tries", async () => {
    const { timeline } = (await browser.load(`${app.origin}/server-retry`)).view
    expect(timeline.rows.find(({ key }) => key === "['sale']")).toMatchObject({
      fate: 'failed',
      tries: '3 tries on the server, 3 tries in the browser',
    })
    expect(timeline.costs.requests).toBe(3)
  })

  test('a page with no findings says how to check the rules that compare visitors', async () => {
    const { panel, expand } = await open(`${app.origin}/answer-differs`)
    await expand()
    expect(await panel.locator('.notice').textContent()).toContain('prefetch-guard check /answer-differs --as')
  })

  test('a navigation that is left before it settles is not checked, and the links can be read', async () => {
    const { page, panel, expand } = await open(`${app.origin}/fetch-on-navigation`)
    expect(await axeViolations(page, 'main')).toEqual([])
    // To a correct page, and back as soon as that shows.
    await page.evaluate(async () => {
      const link = Object.assign(document.querySelector('a[data-in-browser]'), { href: '/shop' })
      const observer = new MutationObserver(() => (observer.disconnect(), history.back()))
      observer.observe(document.querySelector('main'), { childList: true, subtree: true })
      observer.observe(document.getElementById('root'), { childList: true })
      link.click()
      await new Promise((resolve) => addEventListener('popstate', resolve))
    })
    await expand()
    await panel.getByRole('tab', { name: 'Routes' }).click()
    await expect.poll(() => panel.getByRole('listitem').last().textContent()).toBe('/shop Not checked ')
  })

  test("the page's CSS does not reach it, and it returns when the page removes it", async () => {
    const { page, overlay, badge } = await open(`${app.origin}/`)
    const before = await badge.boundingBox()
    await page.addStyleTag({
      content:
        'html { font-size: 60px } body { transform: scale(0.5) } * { letter-spacing: 9px !important; display: block !important; margin: 30px !important } prefetch-guard-overlay { display: none !important }',
    })
    await overlay.evaluate((element) => element.remove())
    expect(await badge.boundingBox()).toEqual(before)
  })

  test('each tab shows its own page', async () => {
    const tabs = [
      await browser.load(`${app.origin}/unused-prefetch`),
      await browser.load(`${app.origin}/lost-prefetch`, await browser.newPage()),
    ]
    expect(await Promise.all(tabs.map(({ page }) => page.locator('.badge b').textContent()))).toEqual([
      '1 warning ',
      '1 error ',
    ])
    expect(tabs[0].view.timeline.costs.neverRead).toBe('78 B')
    expect(tabs[1].view.timeline.rows.map(({ fate }) => fate)).toEqual(['lost'])
  })

  test('a key mismatch shows each key once, with its cost and coloured code', async () => {
    const { panel, expand } = await open(`${app.origin}/key-mismatch`)
    await expand()
    const text = await panel.textContent()
    expect([text.split("['product', '2']").length, text.split("['product', 2]").length]).toEqual([2, 2])
    expect(text).toMatch(/Cost: .* of waiting, 1 request/)
    expect(await panel.locator('.marked .keyword').allTextContents()).toEqual(['const'])
    expect(await panel.locator('.marked .call').allTextContents()).toEqual(['useQuery', 'productQuery', 'Number'])
  })

  test('after an edit the page is checked again, unless that would lose what was typed', async () => {
    const { page, badge, panel, expand, auditWhenIdle, audit } = await open(`${app.origin}/missing-prefetch`)
    await page.evaluate(() => document.body.prepend(document.createElement('input')))
    await page.getByRole('textbox').fill('a draft')
    await expand()
    app.files.edit('src/components.tsx', (source) => source.replace("'★'", "'✦'"))
    await page.getByText('✦✦✦✦✦').waitFor()
    await panel.getByText('out of date. Reloading would lose what you typed.').waitFor()
    expect((await auditWhenIdle()).findings).toEqual(audit.findings)

    await Promise.all([page.waitForEvent('load'), panel.getByRole('button', { name: 'Check again' }).click()])
    await panel.getByText('Nothing prefetched').waitFor()
    expect(await panel.textContent()).not.toContain('out of date')

    // Fast Refresh takes this edit, so the reload is the overlay's.
    const reload = page.waitForEvent('load')
    app.files.edit('src/components.tsx', (source) => source.replace("'✦'", "'★'"))
    await reload
    await panel.getByText('Nothing prefetched').waitFor()

    app.files.edit('src/pages/missing-prefetch.tsx', (source) =>
      source.replace('queryClient.query(productQuery(1))', 'Promise.all([$&, queryClient.query(reviewsQuery(1))])'),
    )
    await panel.getByText('No findings').waitFor()
    expect(await badge.textContent()).toBe('Prefetch guard: 2 of 2 prefetched ')
  })

  test('with the panel closed and no findings, a hot update is left alone', async () => {
    const { page, badge, view, auditWhenIdle } = await open(`${app.origin}/`)
    app.files.edit('src/components.tsx', (source) => `${source}// edited\n`)
    await badge.getByText('out of date').waitFor()
    expect((await auditWhenIdle()).id).toBe(view.load)
    expect(await page.evaluate(() => performance.getEntriesByType('navigation')[0].type)).toBe('navigate')
  })

  test('an app that edits its source on each load is not reloaded for ever', async () => {
    const page = await browser.newPage({})
    const { panel, expand } = await openOverlay(browser, `${app.origin}/unused-prefetch`, undefined, page)
    await expand()
    const edit = () => app.files.edit('src/components.tsx', (source) => `${source}// generated\n`)
    await page.exposeFunction('edit', edit)
    await page.addInitScript(() => {
      const timer = setInterval(() => {
        if (!document.querySelector('prefetch-guard-overlay')) return
        clearInterval(timer)
        window.edit()
      })
    })
    edit()
    await panel.getByText('It keeps changing with each load.').waitFor({ timeout: 60_000 })
  })
})

describe.for(['bottom-left', 'top-right'])('at the %s', (position) => {
  const app = useDevServer({
    options: { overlay: { position } },
    config: { optimizeDeps: { include: ['@tanstack/react-query-devtools/production'] } },
    prepare: (files) =>
      files.write(
        'src/scenarios/tools.tsx',
        `import { ReactQueryDevtools } from '@tanstack/react-query-devtools/production'
        export const devtools = () => ({ Page: () => <ReactQueryDevtools buttonPosition="${position}" /> })`,
      ),
  })

  test("the badge and the panel stand clear of Query Devtools' button", async () => {
    const { page, badge, panel, expand } = await open(`${app.origin}/tools/devtools`)
    const button = page.getByRole('button', { name: 'Open Tanstack query devtools' })
    await expand()
    async function gapTo(element) {
      const [own, other] = [await element.boundingBox(), await button.boundingBox()]
      return Math.max(other.y - own.y - own.height, own.y - other.y - other.height)
    }
    await expect.poll(() => gapTo(badge)).toBeGreaterThan(0)
    expect(await gapTo(badge)).toBeLessThan(20)
    expect(await gapTo(panel)).toBeGreaterThan(0)
  })
})

describe('under a base and a nonce-based CSP, in a folder with an odd name', () => {
  const csp = {
    name: 'csp',
    configureServer: ({ middlewares }) =>
      void middlewares.use(
        (_, response, next) => (
          response.setHeader(
            'content-security-policy',
            "script-src 'nonce-abc'; style-src 'nonce-abc'; require-trusted-types-for 'script'",
          ),
          next()
        ),
      ),
  }
  const app = useDevServer({
    name: 'my äpp 店',
    options: { overlay: { position: 'top-right' } },
    config: { base: '/shop/', html: { cspNonce: 'abc' }, plugins: [csp] },
    prepare: (files) => files.edit('src/scenarios/faults.tsx', (source) => `\uFEFF${source.replaceAll('\n', '\r\n')}`),
  })

  test('it is styled, and links to the right line of a CRLF source with a BOM', async () => {
    const { page, badge, panel, expand, audit } = await open(`${app.origin}/shop/faults/keySpelling`)
    await page.evaluate(() =>
      document.addEventListener('securitypolicyviolation', (event) => (window.violated = event.violatedDirective)),
    )
    await expand()
    expect((await badge.boundingBox()).y).toBe(12)
    expect(await panel.locator('.marked').textContent()).toContain("useQuery(query(['post', 7]))")
    expect(await panel.locator('mark').allTextContents()).toEqual(["'7'", '7'])
    const { location, related } = audit.findings[0]
    expect([location.column, related.location.file, related.location.line]).toEqual([
      15,
      location.file,
      location.line - 1,
    ])

    // Answered here, so that no editor opens on the machine that runs the tests.
    await page.route(/__open-in-editor/, (route) => route.fulfill())
    const [request] = await Promise.all([
      page.waitForRequest(/__open-in-editor/),
      panel.getByRole('link').first().click(),
    ])
    const url = new URL(request.url())
    expect([url.pathname, url.searchParams.get('file')]).toEqual([
      '/shop/__open-in-editor',
      `${app.files.root}/src/scenarios/faults.tsx:${location.line}:15`,
    ])
    await panel.getByRole('tab', { name: 'Timeline' }).click()
    expect(await page.evaluate(() => window.violated)).toBeUndefined()
  })

  test('one cause of many findings is one card', async () => {
    const { panel, expand, audit } = await open(`${app.origin}/shop/faults/noBoundary`)
    await expand()
    expect(audit.findings).toHaveLength(2)
    expect(await panel.getByRole('article').count()).toBe(1)
    expect(await panel.locator('.members a').count()).toBe(2)
  })

  test('1,000 findings make a small panel', async () => {
    const { page, panel, expand } = await open(`${app.origin}/shop/odd/many?n=1000`)
    await expand()
    expect((await settle(page)).audit.findings).toHaveLength(1000)
    expect(await panel.textContent()).toContain('and 950 more')
    await panel.getByRole('tab', { name: 'Timeline' }).click()
    expect(await panel.locator('*').count()).toBeLessThan(3000)
  })
})

describe('on an idle page', () => {
  const app = useShop()

  test('no timer of the plugin is left running', async () => {
    const page = await browser.newPage()
    await page.addInitScript(() => {
      const running = (window.runningTimers = new Set())
      for (const name of ['setTimeout', 'setInterval']) {
        const start = window[name]
        window[name] = (callback, delay) => {
          if (!new Error().stack.split('\n')[2].includes('prefetch-guard/')) return start(callback, delay)
          const id = start(() => (name === 'setTimeout' && running.delete(id), callback()), delay)
          window.sawTimer = running.add(id)
          return id
        }
      }
      const clear = clearTimeout
      window.clearTimeout = (id) => (running.delete(id), clear(id))
    })
    const { badge } = await openOverlay(browser, `${app.origin}/missing-prefetch`, undefined, page)
    await badge.waitFor()
    await page.waitForFunction(() => window.sawTimer && window.runningTimers.size === 0)
  })
})
