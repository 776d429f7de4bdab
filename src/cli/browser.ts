import { existsSync, readFileSync } from 'node:fs'
import type { Browser, BrowserContext, BrowserContextOptions } from 'playwright-core'
import type { CheckOptions } from './arguments.ts'
import { CheckError, firstLine } from './check-error.ts'
import { findBrowser } from './find-browser.ts'

export async function launchBrowser(): Promise<Browser> {
  const { chromium } = await import('playwright-core').catch(() => {
    throw new CheckError('The route check needs playwright-core.', 'Install it: npm install --save-dev playwright-core')
  })
  const executablePath = findBrowser() ?? [chromium.executablePath()].find(existsSync)
  try {
    // The command handles signals itself, so that it can stop its dev server too.
    const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false }
    return await chromium.launch({
      ...signals,
      args: ['--disable-gpu'],
      ...(executablePath ? { executablePath } : { channel: 'chrome' }),
    })
  } catch (error) {
    throw new CheckError(
      `No browser could be started: ${firstLine(error)}`,
      'Set CHROME_PATH to Chrome or Chromium, or run: npx playwright-core install chromium',
    )
  }
}

export async function openContext(
  browser: Browser,
  origin: string,
  { storageState: file, cookies }: CheckOptions,
): Promise<BrowserContext> {
  let context: BrowserContext
  try {
    const storageState: BrowserContextOptions['storageState'] =
      file && JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''))
    context = await browser.newContext({ storageState })
  } catch (error) {
    // A JSON error quotes the text around it, which here is a session.
    const reason = error instanceof SyntaxError ? 'it is not valid JSON.' : firstLine(error)
    throw new CheckError(
      `Cannot use the storage state ${file}: ${reason}`,
      "Save one with Playwright's context.storageState({ path }).",
    )
  }
  await context.addCookies(cookies.map((cookie) => ({ ...cookie, url: origin })))
  return context
}
