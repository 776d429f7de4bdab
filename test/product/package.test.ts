import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import prefetchGuard from '../../dist/index.js'
import { FIXTURE_APP } from '../support/dev-server.ts'
import { npm, ROOT, run } from '../support/processes.ts'
import { FIXTURE_SUITE } from '../support/suite.ts'

test('the packed plugin works, with its types, when installed elsewhere', async () => {
  const root = mkdtempSync(join(tmpdir(), 'prefetch-guard-install-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  // Packed from a copy, because packing runs the build, and other tests are using `dist`.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  cpSync(join(ROOT, 'dist'), join(root, 'package/dist'), { recursive: true })
  writeFileSync(join(root, 'package/package.json'), JSON.stringify(manifest))
  await npm(join(root, 'package'), 'pack')

  const app = join(root, 'app')
  cpSync(FIXTURE_SUITE, app, { recursive: true })
  cpSync(join(app, 'strings.test.tsx'), join(app, 'more-strings.test.tsx'))
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }')
  const pinned = [
    'vite',
    'vitest',
    'react',
    'react-dom',
    '@tanstack/react-query',
    '@testing-library/react',
    '@testing-library/dom',
  ].map(
    (name) => `${name}@${JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8')).version}`,
  )
  await npm(
    app,
    'install',
    ...pinned,
    `../package/${readdirSync(join(root, 'package')).find((file) => file.endsWith('.tgz'))}`,
  )

  const { status, output } = await run(['npx', 'vitest', 'run', 'strings', '--no-isolate', '--maxWorkers=1'], {
    cwd: app,
  })
  expect([status, output]).toEqual([1, expect.stringContaining('2 failed | 2 passed')])
  expect((await run(['npx', 'prefetch-guard', '--help'], { cwd: app })).status).toBe(0)

  writeFileSync(
    join(app, 'types.ts'),
    `import prefetchGuard, { type PrefetchGuardMeta } from 'vite-plugin-prefetch-guard'
    import { allowFetch } from 'vite-plugin-prefetch-guard/test'
    import { queryOptions } from '@tanstack/react-query'
    declare module '@tanstack/react-query' { interface Register { queryMeta: PrefetchGuardMeta } }
    allowFetch(['cart'])
    prefetchGuard({ ignore: [['account'], { queryKey: ['cart'], rules: ['waterfall'] }] })
    // @ts-expect-error
    prefetchGuard({ rules: { 'no-such-rule': 'off' } })
    // @ts-expect-error
    queryOptions({ queryKey: [], meta: { prefetchGuard: 'skip' } })`,
  )
  const tsc = [
    join(ROOT, 'node_modules/.bin/tsc'),
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    'types.ts',
  ]
  expect(await run(tsc, { cwd: app })).toMatchObject({ status: 0, output: '' })
})

test.for([false, 'src/entry-server.tsx'])('a production build (ssr: %s) is the same to the byte', async (ssr) => {
  async function filesWith(plugins) {
    const { output } = await build({
      root: FIXTURE_APP,
      configFile: false,
      logLevel: 'silent',
      plugins,
      build: { ssr, write: false },
    })
    return output.map(({ fileName, code, source }) => [fileName, code ?? source])
  }
  const plain = await filesWith([])
  expect(plain.join()).toContain('queryKey')
  expect(await filesWith([prefetchGuard()])).toEqual(plain)
})
