import { execFileSync } from 'node:child_process'
import { appendFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'
import { createShop, range, SHOP, startShop, timed } from './route-check.js'

const [FEW, MANY] = [15, 150]
const write = (file, text) => writeFileSync(join(SHOP, file), text)
const git = (...args) => execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=', ...args], { cwd: SHOP })

/** The shop has a router of its own, so it declares its pages as TanStack Router would, for the route table alone. */
function declareRoutes(count) {
  for (const id of range(MANY)) {
    const route = `createRoute({ getParentRoute: () => root, path: 'page${id}', component: Page })`
    write(`src/table/page${id}.ts`, id < count ? `import { Page } from '../pages/page${id}.tsx'\n${route}\n` : '')
  }
}

export async function gate() {
  createShop()
  for (const folder of ['src/table', 'node_modules']) mkdirSync(join(SHOP, folder))
  symlinkSync(ROOT, join(SHOP, 'node_modules/vite-plugin-prefetch-guard'))
  write('package.json', JSON.stringify({ type: 'module', dependencies: { '@tanstack/react-router': '*' } }))
  write('.gitignore', 'node_modules\n')
  declareRoutes(FEW)
  const { origin, stop } = await startShop()
  write(
    'routes.test.js',
    `import { testRoutes } from 'vite-plugin-prefetch-guard/routes'\nawait testRoutes({ url: '${origin}' })\n`,
  )
  write('vitest.config.js', `export default { test: { include: ['routes.test.js'] } }\n`)
  const check =
    (expected, ...flags) =>
    () =>
      timed([join(ROOT, 'dist/cli.js'), 'check', '--url', origin, ...flags], expected)

  const arms = {
    plain: () => timed([join(import.meta.dirname, 'plain-visit.js'), ...range(FEW).map((id) => `${origin}/page${id}`)]),
    all: check(`${FEW} of ${FEW} routes checked`),
    tests: () => timed([join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run'], `(${FEW})`),
  }
  const rounds = await interleave(arms, { rounds: 4, warmUp: 1 })
  printRatio(`--all on ${FEW} pages, over a script that visits them`, pairsOf(rounds, 'time', 'all'), 1)
  printRatio('Route tests, over --all', pairsOf(rounds, 'time', 'tests', 'all'), 1.15)

  declareRoutes(MANY)
  for (const command of [['init'], ['add', '.'], ['commit', '-m', 'Shop']]) git(...command)
  appendFileSync(join(SHOP, 'src/pages/page1.tsx'), '\n')
  const partly = await interleave(
    { all: check(`${MANY} of ${MANY} routes checked`), changed: check(`1 of ${MANY} routes checked`, '--changed') },
    { rounds: 2, warmUp: 0 },
  )
  printRatio(
    `--changed after an edit of one page in ${MANY}, over --all`,
    pairsOf(partly, 'time', 'changed', 'all'),
    0.2,
  )
  await stop()
}
