// Lays a stack's app out away from this repository, installs the packed plugin into it, and runs its own commands.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, delimiter, join } from 'node:path'
import { afterAll, beforeAll, expect, inject } from 'vitest'
import { settle, useBrowser } from '../support/browser.ts'
import { markedFindings, summarize } from '../support/markers.ts'
import { freePort, npm, run, start } from '../support/processes.ts'

async function install(name) {
  const directory = join(tmpdir(), 'prefetch-guard-stacks', name)
  mkdirSync(directory, { recursive: true })
  for (const entry of readdirSync(directory)) {
    if (entry !== 'node_modules') rmSync(join(directory, entry), { recursive: true })
  }
  cpSync(join(import.meta.dirname, name), directory, {
    recursive: true,
    filter: (path) => basename(path) !== 'node_modules',
  })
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
  for (const stale of ['vite-plugin-prefetch-guard', '.vite', '.vitest-cache']) {
    rmSync(join(directory, 'node_modules', stale), { recursive: true, force: true })
  }
  await npm(directory, 'install', '--no-save', inject('tarball'))
  return directory
}

/** Installs the stack for the tests of the current suite, and starts `devCommand` if there is one. */
export function useStack(name, devCommand?) {
  const browser = useBrowser()
  let server
  // An app that depends on the `node` package finds that Node first.
  const options = () => ({
    cwd: stack.directory,
    env: {
      PATH: [join(stack.directory, 'node_modules/.bin'), process.env.PATH].join(delimiter),
      NEXT_TELEMETRY_DISABLED: '1',
    },
  })

  // A cold load can ask for a dependency that Vite is replacing, and miss the order to reload. Then it is tried again.
  async function warmUp(url) {
    const page = await browser.newPage()
    const attempt = () => page.goto(url).then(() => settle(page, 15_000))
    await attempt().catch(attempt).catch(attempt)
    await page.close()
  }

  const stack = {
    directory: '',
    origin: '',
    browser,
    log: () => server.output(),
    run: (...command) => run(command, options()),

    /** Loads the route twice, since the first load lets Vite optimise, and compares the second with the files' marks. */
    async check(route, ...files) {
      await warmUp(stack.origin + route)
      const loaded = await browser.load(stack.origin + route)
      expect(summarize(loaded.audit.findings)).toEqual(
        files.flatMap((file) => markedFindings(stack.directory, file)).sort(),
      )
      expect(loaded.audit.notices).toBeUndefined()
      expect(loaded.errors).toEqual([])
      return loaded
    },
  }

  beforeAll(async () => {
    stack.directory = await install(name)
    if (!devCommand) return
    const port = await freePort()
    stack.origin = `http://localhost:${port}`
    server = start([...devCommand, '--port', String(port)], options())
    await server.waitFor(`:${port}`)
  })
  afterAll(() => server?.stop())
  return stack
}
