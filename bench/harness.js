import { execSync, fork } from 'node:child_process'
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

let node24

/** Installs the hosts and Node 24 beside the apps, and returns that Node's path. */
export function installTools() {
  if (node24) return node24
  const directory = join(ROOT, '.scratch/bench')
  cpSync(join(import.meta.dirname, 'tools'), directory, { recursive: true })
  // The hosts take Vite from the project, as the apps do.
  execSync('npm install --legacy-peer-deps --prefer-offline --no-audit --no-fund', { cwd: directory, stdio: 'pipe' })
  return (node24 = join(directory, 'node_modules/node/bin/node'))
}

async function findingsAt(origin) {
  const { audits } = await (await fetch(`${origin}/__prefetch-guard/report.json`)).json()
  return audits.flatMap((audit) => audit.findings)
}

/** Proves that the server's side was watched, by a fault that needs no browser to show. */
export async function expectWatched(origin, query) {
  for (let tries = 0; tries < 20 && (await findingsAt(origin)).length === 0; tries += 1)
    await (await fetch(`${origin}/?${query}&fault=shared`, { headers: { accept: 'text/html' } })).text()
  if ((await findingsAt(origin)).length === 0) throw new Error('The plugin saw nothing of the server.')
}

/** Each arm has a process of its own, because the plugin patches the library for a whole process. */
export async function startServer(root, arm, { host = '', execPath } = {}) {
  // Nitro would serve this file in place of the app.
  if (host) rmSync(join(root, 'index.html'))
  const child = fork(join(import.meta.dirname, 'server.js'), {
    cwd: root,
    execPath,
    execArgv: ['--expose-gc', ...process.execArgv.filter((flag) => flag.includes('prof'))],
    env: { ...process.env, ARM: arm, HOST: host, CLOUDFLARE_CF_FETCH_ENABLED: 'false' },
  })
  child.on('exit', (code) => code && process.exit(code))
  const answer = async () => (await once(child, 'message'))[0]
  const origin = await answer()
  return {
    origin,
    findings: () => findingsAt(origin),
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
export async function settledView(page, kind = 'view') {
  const name = `vite-plugin-prefetch-guard:${kind}`
  await page.waitForFunction((symbol) => globalThis[Symbol.for(symbol)]?.settled, name, {
    polling: 100,
    timeout: 120_000,
  })
  return page.evaluate((symbol) => globalThis[Symbol.for(symbol)], name)
}
