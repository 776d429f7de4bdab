import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { chromium } from 'playwright-core'
import { findBrowser } from '../../src/cli/find-browser.ts'

function install() {
  if (process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')) {
    execSync('apt-get update -qq && apt-get install -y -qq chromium', {
      stdio: 'inherit',
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    })
    return findBrowser()
  }
  execSync('npx playwright-core install chromium', { stdio: 'inherit' })
  return chromium.executablePath()
}

/** Sets `CHROME_PATH` for the tests and everything that they start. They never skip for lack of a browser. */
export function setup() {
  process.env.CHROME_PATH = findBrowser() ?? [chromium.executablePath()].find(existsSync) ?? install()
}
