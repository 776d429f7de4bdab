import { readFileSync, rmSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { defineConfig, type RolldownOptions } from 'rolldown'

const { version } = JSON.parse(readFileSync('package.json', 'utf8'))
rmSync('dist', { recursive: true, force: true })

/** Each entry is one whole file, because most are loaded once for every page or test file. */
function entry(name: string, input: string, { minify = false, paths = {} } = {}): RolldownOptions {
  return {
    input,
    // Any platform's own replacement of `process.env.NODE_ENV` would be wrong here: that is the app's to decide.
    platform: 'neutral',
    external: (id, importer) =>
      importer !== undefined && (id === './in-node.ts' || !(id.startsWith('.') || isAbsolute(id))),
    makeAbsoluteExternalsRelative: false,
    transform: { define: { __VERSION__: JSON.stringify(version) } },
    output: { file: `dist/${name}.js`, minify, comments: false, paths: { ...paths, './in-node.ts': './in-node.js' } },
  }
}

/** For Jest, which by default loads no ES module, so the dependencies are bundled too. */
function commonJs(name: string, input: string): RolldownOptions {
  return {
    input,
    platform: 'neutral',
    external: [/^node:/, /^react$/, /^@tanstack\//],
    resolve: { mainFields: ['module', 'main'] },
    transform: { define: { 'import.meta.dirname': '__dirname' } },
    output: { file: `dist/${name}.cjs`, format: 'cjs', comments: false },
  }
}

export default defineConfig([
  entry('index', 'src/index.ts'),
  entry('cli', 'src/integrations/cli/index.ts'),
  entry('serve', 'src/check/app/serve.ts'),
  entry('check', 'src/integrations/node/index.ts'),
  entry('check-worker', 'src/integrations/node/worker.ts'),
  entry('routes', 'src/integrations/vitest/test-routes.ts'),
  commonJs('check', 'src/integrations/node/index.ts'),
  commonJs('react', 'src/integrations/react/index.ts'),
  entry('setup', 'src/integrations/vitest/setup.ts'),
  entry('in-node', 'src/integrations/vitest/in-node.ts'),
  entry('setup-browser', 'src/integrations/vitest/setup-browser.ts'),
  entry('test', 'src/integrations/vitest/helpers.ts'),
  entry('playwright', 'src/integrations/playwright/index.ts'),
  entry('react', 'src/integrations/react/index.ts'),
  entry('react-production', 'src/integrations/react/production.ts'),
  entry('v2', 'src/runtime/probe/versions/v2.ts'),
  entry('worker', 'src/runtime/server/worker.ts'),
  entry('page', 'src/integrations/vite/page-entry.ts', { minify: true }),
  entry('replay', 'src/runtime/browser/replay/index.ts'),
  entry('next', 'src/integrations/next/index.ts'),
  entry('next-loader', 'src/integrations/next/loader.ts'),
  entry('next-page', 'src/integrations/next/page-entry.ts', {
    minify: true,
    paths: { 'virtual:prefetch-guard/panel': './panel.js' },
  }),
  entry('panel', 'src/runtime/overlay/panel.ts', { minify: true }),
])
