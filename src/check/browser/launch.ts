import { existsSync } from 'node:fs'
import type { Browser } from 'playwright-core'
import type { Certificate } from '../app/certificate.ts'
import { CheckError, firstLine } from '../check-error.ts'
import { findBrowser } from './find-browser.ts'

export async function launchBrowser(certificate?: Certificate): Promise<Browser> {
  const { chromium } = await import('playwright-core').catch(() => {
    throw new CheckError('The route check needs playwright-core.', 'Install it: npm install --save-dev playwright-core')
  })
  const executablePath = findBrowser() ?? [chromium.executablePath()].find(existsSync)
  try {
    // The command handles signals itself, so that it can stop its dev server too.
    const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false }
    return await chromium.launch({
      ...signals,
      args: ['--disable-gpu', ...(certificate ? [`--ignore-certificate-errors-spki-list=${certificate.pin}`] : [])],
      ...(executablePath ? { executablePath } : { channel: 'chrome' }),
    })
  } catch (error) {
    throw new CheckError(
      `No browser could be started: ${firstLine(error)}`,
      'Set CHROME_PATH to Chrome or Chromium, or run: npx playwright-core install chromium',
    )
  }
}
