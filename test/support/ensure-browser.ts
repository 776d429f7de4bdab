import { spawnSync } from 'node:child_process'
import { chromium } from 'playwright-core'
import { findBrowser } from '../../src/check/browser/find-browser.ts'

const INSTALLERS = [
  process.getuid?.() === 0 &&
    'apt-get update -qq && (apt-get install -y -qq chromium-headless-shell || apt-get install -y -qq chromium)',
  'npx --no playwright-core install --no-shell chromium',
].filter(Boolean)

/** A browser that is there may still lack its libraries, or be a stub for a snap. */
async function workingBrowser() {
  for (const executablePath of [findBrowser(), chromium.executablePath()].filter(Boolean)) {
    const browser = await chromium.launch({ executablePath }).catch(() => undefined)
    await browser?.close()
    if (browser) return executablePath
  }
}

/** Sets `CHROME_PATH` for the tests and everything that they start. They never skip for lack of a browser. */
export async function setup() {
  let path = await workingBrowser()
  // Whoever names a browser does not want another installed.
  for (const command of process.env.CHROME_PATH ? [] : INSTALLERS) {
    if (path) break
    spawnSync(command, { shell: true, timeout: 600_000, env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } })
    path = await workingBrowser()
  }
  if (path) return void (process.env.CHROME_PATH = path)
  // Vitest would bury an error's message in its own report.
  console.error('The tests need Chrome or Chromium, and none starts here: install one, or set CHROME_PATH to its path.')
  process.exit(1)
}
