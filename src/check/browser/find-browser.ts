import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** A headless shell has no window to draw, and starts with a fraction of the work. */
const COMMANDS = [
  'chromium-headless-shell',
  'chrome-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'chrome.exe',
]

/** The browser that `CHROME_PATH` names, or else the first on `PATH`. */
export function findBrowser(): string | undefined {
  const { CHROME_PATH, PATH = '' } = process.env
  if (CHROME_PATH) return CHROME_PATH
  return COMMANDS.flatMap((command) => PATH.split(delimiter).map((directory) => join(directory, command))).find(
    existsSync,
  )
}
