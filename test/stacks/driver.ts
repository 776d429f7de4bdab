// Lays a stack's app out away from this repository, installs the packed plugin into it, and runs its own commands.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, delimiter, join } from 'node:path'
import { afterAll, beforeAll, expect, inject } from 'vitest'
import { settle, useBrowser } from '../support/browser.ts'
import { markedFindings, summarize } from '../support/markers.ts'
import { navigate } from '../support/navigation.ts'
import { freePort, npm, ROOT, run, start } from '../support/processes.ts'

// No tool may call home, or fetch what it can do without.
const OFFLINE = {
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  ASTRO_TELEMETRY_DISABLED: '1',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  WRANGLER_SEND_METRICS: 'false',
}

/** The suites of one file share an install. */
const installs = new Map()

/** `app` names the stack whose source this one runs, with its own packages. */
async function install(name, app) {
  // Two files that run side by side may both use a stack.
  const directory = join(tmpdir(), 'prefetch-guard-stacks', process.env.VITEST_POOL_ID!, name)
  mkdirSync(directory, { recursive: true })
  for (const entry of readdirSync(directory)) {
    if (entry !== 'node_modules') rmSync(join(directory, entry), { recursive: true })
  }
  for (const source of new Set([app, name])) {
    cpSync(join(import.meta.dirname, source), directory, {
      recursive: true,
      filter: (path) => basename(path) !== 'node_modules',
    })
  }
  cpSync(join(import.meta.dirname, 'shared'), join(directory, 'shared'), { recursive: true })
  // The apps with no framework render through the playground's middleware.
  if (existsSync(join(directory, 'src/entry-client.ts'))) {
    cpSync(join(import.meta.dirname, '../../playground/server/render.ts'), join(directory, 'shared/render.ts'))
    cpSync(join(directory, 'shared/index.html'), join(directory, 'index.html'))
  }

  const lock = readFileSync(join(directory, 'package-lock.json'), 'utf8')
  const installedLock = join(directory, 'node_modules/.installed-lock')
  if (!existsSync(installedLock) || readFileSync(installedLock, 'utf8') !== lock) await npm(directory, 'ci')
  writeFileSync(installedLock, lock)
  for (const stale of ['vite-plugin-prefetch-guard', '.vite', '.cache', '.vitest-cache']) {
    rmSync(join(directory, 'node_modules', stale), { recursive: true, force: true })
  }
  await npm(directory, 'install', '--no-save', inject('tarball'))
  return directory
}

/** Installs the stack for the tests of the current suite, and starts `devCommand` if there is one. */
export function useStack(name, devCommand?, { env = {}, readyText = '', app = name } = {}) {
  const browser = useBrowser()
  let server
  // An app that depends on the `node` package finds that Node first.
  const options = () => ({
    cwd: stack.directory,
    env: {
      PATH: [join(stack.directory, 'node_modules/.bin'), process.env.PATH].join(delimiter),
      ...OFFLINE,
      ...env,
    },
  })

  // A cold load can ask for a dependency that Vite is replacing, and miss the order to reload. Then it is tried again.
  async function warmUp(route) {
    const page = await browser.newPage()
    const attempt = () => page.goto(stack.origin + route).then(() => settle(page, 15_000))
    await attempt().catch(attempt).catch(attempt)
    await page.close()
  }

  const marksIn = (files) => files.flatMap((file) => markedFindings(stack.directory, file)).sort()

  const stack = {
    directory: '',
    origin: '',
    browser,
    warmUp,
    log: () => server.output(),
    run: (...command) => run(command, options()),

    /** Loads the route twice, since the first load lets Vite optimise, and compares the second with the files' marks. */
    async check(route, ...files) {
      await warmUp(route)
      const loaded = await browser.load(stack.origin + route)
      expect(summarize(loaded.audit.findings)).toEqual(marksIn(files))
      expect(loaded.audit.notices).toBeUndefined()
      expect(loaded.errors).toEqual([])
      return loaded
    },

    /** Runs `--all`, less some routes, and gives each route's status. */
    async checkAll(...excluded) {
      const flags = ['--json', '--timeout=90', `--url=${stack.origin}`, ...excluded.map((glob) => `--exclude=${glob}`)]
      const { stdout, output } = await stack.run('node', join(ROOT, 'dist/cli.js'), 'check', ...flags)
      expect(stdout, output).toMatch(/^{/)
      const { routes, audits } = JSON.parse(stdout)
      expect(audits.filter(({ route }) => !routes.some((each) => each.route === route))).toEqual([])
      return Object.fromEntries(routes.map(({ route, status }) => [route, status]))
    },

    /** Clicks a link, and compares that navigation with the files' marks. */
    async checkLink(page, name, ...files) {
      const { audit } = await navigate(page, () => page.getByRole('link', { name }).click(), `/${name.toLowerCase()}`)
      expect(summarize(audit.findings)).toEqual(marksIn(files))
    },

    /** Loads `/numbered?n=…` in several tabs, whose requests overlap. Each must get its own keys. */
    async checkAtOnce(file) {
      await warmUp('/numbered?n=0')
      const pages = [await browser.newPage(), await browser.newPage(), await browser.newPage()]
      // The browser spaces its requests out, so these fill the gaps.
      const others = Array.from({ length: 20 }, (_, n) => fetch(`${stack.origin}/numbered?n=${n + 100}`))
      const loads = pages.map(async (page, index) => {
        const n = index + 1
        await page.goto(`${stack.origin}/numbered?n=${n}`)
        const { findings } = (await settle(page)).audit
        expect(findings.map(({ queryKey }) => queryKey[0]).sort()).toEqual([`needed-${n}`, `spare-${n}`])
        expect(summarize(findings)).toEqual(marksIn([file]))
      })
      await Promise.all([...others, ...loads])
    },
  }

  beforeAll(async () => {
    if (!installs.has(name)) installs.set(name, install(name, app))
    stack.directory = await installs.get(name)
    if (!devCommand) return
    const port = await freePort()
    stack.origin = `http://localhost:${port}`
    server = start([...devCommand, '--port', String(port)], options())
    for (const text of [`:${port}`, readyText]) await server.waitFor(text)
  })
  afterAll(() => server?.stop())
  return stack
}
