import { fork } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { chromium } from 'playwright-core'

export const ROOT = join(import.meta.dirname, '..')

/** A fresh copy of the benchmark's app, with `files` added. */
export function createApp(name, files = {}) {
  const root = join(ROOT, '.scratch/bench', name)
  rmSync(root, { recursive: true, force: true })
  cpSync(join(import.meta.dirname, 'app'), root, { recursive: true })
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true })
    writeFileSync(join(root, file), text)
  }
  return root
}

/** Each arm has a process of its own, because the plugin patches the library for a whole process. */
export async function startServer(root, guarded) {
  const child = fork(join(import.meta.dirname, 'server.js'), {
    cwd: root,
    execArgv: ['--expose-gc', ...process.execArgv.filter((flag) => flag.includes('prof'))],
    env: { ...process.env, GUARDED: guarded ? '1' : '' },
  })
  child.on('exit', (code) => code && process.exit(code))
  const answer = async () => (await once(child, 'message'))[0]
  return {
    origin: await answer(),
    /** Answers once the server has done the work that follows a response. */
    stats: (options = {}) => (child.send(options), answer()),
    stop: () => (child.disconnect(), once(child, 'exit')),
  }
}

export function launchBrowser() {
  const executablePath = process.env.CHROME_PATH
  if (!executablePath) throw new Error('Set CHROME_PATH to Chrome or Chromium.')
  return chromium.launch({ executablePath, args: ['--disable-gpu'] })
}

/** Waits for the plugin's verdict, which also proves that the guarded arm was guarded. */
export async function settledView(page) {
  const name = 'vite-plugin-prefetch-guard:view'
  await page.waitForFunction((symbol) => globalThis[Symbol.for(symbol)]?.settled, name, {
    polling: 100,
    timeout: 120_000,
  })
  return page.evaluate((symbol) => globalThis[Symbol.for(symbol)], name)
}
