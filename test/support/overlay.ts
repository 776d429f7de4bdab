import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, onTestFinished } from 'vitest'

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

/** With options, the page gets a context of its own. Otherwise it starts as a first visit does, in a warm one. */
export async function openOverlay(browser, url, options?, ownPage?) {
  ownPage ??= options && (await browser.newPage(options))
  const loaded = await browser.load(url, ownPage)
  const { page } = loaded
  if (!ownPage)
    onTestFinished(async () => {
      await page.evaluate(() => (localStorage.clear(), sessionStorage.clear()))
      // Left open, it would reload at the next test's edits.
      await page.goto('about:blank')
    })
  const overlay = page.locator('prefetch-guard-overlay')
  const badge = overlay.getByRole('button').first()
  const panel = overlay.getByRole('dialog')
  const expand = () => badge.click().then(() => panel.waitFor())
  return { ...loaded, overlay, badge, panel, expand }
}

export async function axeViolations(page, selector = 'prefetch-guard-overlay') {
  await page.evaluate(AXE)
  const { violations, passes } = await page.evaluate((within) => axe.run(within), selector)
  expect(passes.map(({ id }) => id)).toContain('color-contrast')
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)
}
