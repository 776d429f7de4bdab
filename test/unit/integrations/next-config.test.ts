import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { withPrefetchGuard } from '../../../src/integrations/next/index.ts'
import { unsupportedReason } from '../../../src/integrations/next/project.ts'
import { QUIET_VARIABLE } from '../../../src/dev-server/check-protocol.ts'
import { parseLinks } from '../../../src/transform/imports.ts'

vi.mock('../../../src/integrations/next/host.ts', () => ({ attachToDevServer() {} }))
vi.mock('../../../src/integrations/next/page-module.ts', () => ({ providePageModule: () => '/next-page.js' }))

const DEV = 'phase-development-server'

/** Stands in for `next dev` in a project with this version. */
function inDevServer(version, turbopack = '') {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'next-config-')))
  mkdirSync(join(root, 'node_modules/next'), { recursive: true })
  writeFileSync(join(root, 'node_modules/next/package.json'), JSON.stringify({ version }))
  const before = process.cwd()
  process.chdir(root)
  vi.stubEnv('NEXT_PRIVATE_WORKER', '1').stubEnv('TURBOPACK', turbopack)
  onTestFinished(() => {
    process.chdir(before)
    vi.unstubAllEnvs()
    rmSync(root, { recursive: true })
  })
}

test.for([{}, () => ({}), Promise.resolve({})])('outside next dev, %o is returned as it came', (config) => {
  vi.stubEnv('NODE_ENV', 'development')
  onTestFinished(() => void vi.unstubAllEnvs())
  expect(withPrefetchGuard(config)).toBe(config)
})

test('bad arguments are named', () => {
  expect(() => withPrefetchGuard(undefined)).toThrow('takes your Next.js config first, but got undefined')
  expect(() => withPrefetchGuard({}, { overlay: 1 })).toThrow('The option "overlay"')
})

test('an object, a promise and a function each stay what they are, and keep their rules', async () => {
  inDevServer('16.0.0', '1')
  const config = Object.freeze({ basePath: '/shop', turbopack: { root: '/', rules: { '*.ts': ['own-loader'] } } })
  const wrapped = withPrefetchGuard(config, { include: /shop/i })
  expect(wrapped).toMatchObject(config)
  expect(Object.keys(wrapped.turbopack.rules)).toHaveLength(2)
  expect(await withPrefetchGuard(Promise.resolve(config), { include: /shop/i })).toEqual(wrapped)
  const fromFunction = withPrefetchGuard(async () => config, { include: /shop/i })
  expect(await fromFunction(DEV, {})).toEqual(wrapped)
  expect(await fromFunction('phase-production-build', {})).toBe(config)
})

test.for([
  [{ experimental: { turbo: { rules: { '*.svg': ['own'] } } } }, ['*.svg']],
  [{ experimental: { turbo: { loaders: { '.svg': ['own'] } } } }, ['*.svg']],
  [{ experimental: { turbo: { rules: { '*.svg': ['own'] } } }, turbopack: { rules: { '*.md': ['own'] } } }, ['*.md']],
])('Next.js 15 keeps the rules of %j', ([config, globs]) => {
  inDevServer('15.5.0', '1')
  expect(Object.keys(withPrefetchGuard(config).turbopack.rules).slice(0, -1)).toEqual(globs)
})

test('Next.js 16 still sees a config that is for webpack alone', () => {
  inDevServer('16.0.0', 'auto')
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const config = { webpack: (own) => own }
  expect(withPrefetchGuard(config)).toBe(config)
  expect(withPrefetchGuard(() => config)(DEV)).toBe(config)
  expect(withPrefetchGuard({ ...config, turbopack: {} }).turbopack.rules).toBeDefined()
})

test('a version that is not supported gets one line, and its config as it came', () => {
  inDevServer('14.2.30')
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const config = {}
  expect(withPrefetchGuard(config)).toBe(config)
  withPrefetchGuard(config)
  expect(warn.mock.calls).toEqual([[expect.stringContaining('Found Next.js 14.2.30, but needs 15.0 to 16.')]])
})

test.for([
  ['15.0.0', 'webpack', true],
  ['15.2.4', 'turbopack', false],
  ['15.10.0', 'turbopack', true],
  ['16.6.0-canary.3', 'turbopack', true],
  ['17.0.0', 'webpack', false],
])('%s with %s is supported: %s', ([version, bundler, expected]) => {
  expect(unsupportedReason({ root: '/', version, bundler }) === undefined).toBe(expected)
})

test.for([
  ['16.2.0', '1', undefined, { browserToTerminal: false }],
  ['16.2.0', '1', { browserToTerminal: 'error' }, { browserToTerminal: 'error' }],
  ['16.2.0', '1', false, false],
  ['16.2.0', '', undefined, undefined],
  ['16.1.6', '1', undefined, undefined],
])(
  "the route check keeps the browser's console out of its output: %s, %j, %j",
  ([version, quiet, logging, expected]) => {
    inDevServer(version)
    vi.stubEnv(QUIET_VARIABLE, quiet)
    expect(withPrefetchGuard({ logging }).logging).toEqual(expected)
  },
)

describe('the imports of source that is not compiled yet', () => {
  test.for([
    ["import { a } from 'x'\nconst b = <p>it's é</p>", ['x']],
    ["const é = '😀'\nimport { type A, b } from 'x'", ['x']],
    ["import type { A } from 'x'\nimport { type B } from 'y'\nexport type { C } from 'z'", []],
    ["import 'x'\nexport * from 'y'\nexport { a, b } from 'z'", ['x', 'y', 'z']],
    ["import { a } from 'x'\nexport { a }", ['x']],
    ["import { a } from 'x'\nconst = 1", []],
  ])('%j', ([code, specifiers]) => {
    const { imports } = parseLinks(code, 'page.tsx')
    expect(imports.map(({ start }) => code[start])).toEqual(specifiers)
    for (const { importStart } of imports) expect(code.slice(importStart)).toMatch(/^(im|ex)port /)
  })
})
