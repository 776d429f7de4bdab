import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import react from '@vitejs/plugin-react'
import { createLogger, createServer, mergeConfig } from 'vite'
import { afterAll, beforeAll } from 'vitest'
import prefetchGuard from '../../dist/index.js'
import { serverRendering } from '../../playground/server/render.ts'
import { ROOT } from './processes.ts'

export const FIXTURE_APP = join(ROOT, 'test/fixtures/app')

/** A copy of `source` that a test may edit. It is inside the repository, so that imports resolve. */
export function scratchCopy(source, name = 'copy') {
  mkdirSync(join(ROOT, '.scratch'), { recursive: true })
  const root = mkdtempSync(join(ROOT, '.scratch', `${name}-`))
  if (source) cpSync(source, root, { recursive: true, filter: (path) => !path.endsWith('node_modules') })
  const read = (file) => readFileSync(join(root, file), 'utf8')
  function write(file, content) {
    mkdirSync(dirname(join(root, file)), { recursive: true })
    writeFileSync(join(root, file), content)
  }
  return {
    root,
    read,
    write,
    edit: (file, change) => write(file, change(read(file))),
    remove: () => rmSync(root, { recursive: true, force: true, maxRetries: 3 }),
  }
}

/** Runs a real dev server on a copy of an app for the tests of the current suite. */
export function useDevServer({
  source = FIXTURE_APP,
  name,
  options,
  config = {},
  prepare,
}: Record<string, never> = {}) {
  const app = { files: undefined, server: undefined, origin: '', log: '' }
  beforeAll(async () => {
    app.files = scratchCopy(source, name)
    prepare?.(app.files)
    const logger = createLogger('silent')
    logger.info = logger.warn = logger.error = (message) => (app.log += `${stripVTControlCharacters(message)}\n`)
    const base = {
      root: app.files.root,
      configFile: false,
      cacheDir: join(app.files.root, 'node_modules/.vite'),
      customLogger: logger,
      plugins: [react(), prefetchGuard(options), serverRendering()],
      server: { host: '127.0.0.1', port: 0 },
    }
    app.server = await (await createServer(mergeConfig(base, config))).listen()
    app.origin = new URL(app.server.resolvedUrls.local[0]).origin
  })
  afterAll(async () => {
    await app.server?.close()
    app.files.remove()
  })
  return app
}
