import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, inject, onTestFinished, test } from 'vitest'
import { npm, ROOT, run } from '../support/processes.ts'

const PACKAGES = [
  'vite',
  'vitest',
  '@vitejs/plugin-react',
  'playwright-core',
  'react',
  'react-dom',
  '@tanstack/react-query',
]

test("the route check reads the source under Yarn's Plug'n'Play", { timeout: 300_000 }, async () => {
  const root = mkdtempSync(join(tmpdir(), 'prefetch-guard-yarn-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  await npm(root, 'install', '--prefix', 'tools', '@yarnpkg/cli-dist@4')

  const cwd = join(root, 'app')
  cpSync(join(ROOT, 'playground'), cwd, {
    recursive: true,
    filter: (path) => !/(node_modules|tsconfig\.json)$/.test(path),
  })
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'))
  const dependencies = Object.fromEntries(PACKAGES.map((name) => [name, packages[`node_modules/${name}`].version]))
  dependencies['vite-plugin-prefetch-guard'] = `file:${inject('tarball')}`
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ type: 'module', dependencies }))
  writeFileSync(join(cwd, 'yarn.lock'), '')
  const env = {
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_ENABLE_TELEMETRY: '0',
    YARN_GLOBAL_FOLDER: join(root, 'cache'),
    YARN_NPM_MINIMAL_AGE_GATE: '0',
    YARN_NPM_REGISTRY_SERVER: (await run(['npm', 'config', 'get', 'registry'], { cwd })).stdout.trim(),
  }
  const yarn = (...args) => run([join(root, 'tools/node_modules/.bin/yarn'), ...args], { cwd, env })
  expect(await yarn('install')).toMatchObject({ status: 0 })

  const { stdout, output } = await yarn('prefetch-guard', 'check', '--json', '/missing-prefetch')
  expect(stdout, output).toMatch(/^\{/)
  expect(JSON.parse(stdout).audits[0].findings).toMatchObject([{ fix: expect.stringContaining('`useReviews` reads') }])
})
