import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'

export const range = (length) => Array.from({ length }, (_, index) => index)
const [PAGES, SHARED_MODULES] = [15, 100]
// Not beside the other apps, whose `package.json` would hide the plugin's own name.
export const SHOP = join(ROOT, '.scratch/bench-shop')
const REPORTS_MEMORY = `data:text/javascript,process.on('exit',()=>console.log('peak',process.resourceUsage().maxRSS))`

/** Every third page does not await one of its prefetches, which `--fix` fixes. */
const isFaulty = (id) => id % 3 === 0
const pageSource = (id) => `import { useQuery } from '@tanstack/react-query'
import { Layout } from '../parts/layout.tsx'
import { offerQuery, productsQuery } from '../queries.ts'

export async function loader(queryClient) {
  await queryClient.prefetchQuery(offerQuery)
  ${isFaulty(id) ? 'void' : 'await'} queryClient.prefetchQuery(productsQuery)
}

export function Page() {
  return <Layout>${id} {useQuery(offerQuery).data?.text} {useQuery(productsQuery).data?.length}</Layout>
}
`
const writePages = (ids) => ids.forEach((id) => writeFileSync(join(SHOP, `src/pages/page${id}.tsx`), pageSource(id)))

/** The playground with more pages and modules, and without its `tsconfig.json`, so that no type checker runs. */
export function createShop() {
  rmSync(SHOP, { recursive: true, force: true })
  cpSync(join(ROOT, 'playground'), SHOP, { recursive: true, filter: (path) => !/node_modules|tsconfig/.test(path) })
  mkdirSync(join(SHOP, 'src/parts'))
  const parts = range(SHARED_MODULES).map((id) => `Part${id}`)
  for (const part of parts)
    writeFileSync(join(SHOP, `src/parts/${part}.tsx`), `export const ${part} = () => <i>${part}</i>`)
  writeFileSync(
    join(SHOP, 'src/parts/layout.tsx'),
    `${parts.map((part) => `import { ${part} } from './${part}.tsx'\n`).join('')}
export const Layout = ({ children }) => <p>{children}${parts.map((part) => `<${part} />`).join('')}</p>`,
  )
  writePages(range(PAGES * 10))
}

export async function startShop() {
  const server = spawn(process.execPath, [join(ROOT, 'node_modules/vite/bin/vite.js'), '--logLevel=info'], {
    cwd: SHOP,
    env: { ...process.env, NO_COLOR: '1' },
    stdio: ['pipe', 'pipe', 'ignore'],
  })
  const origin = await new Promise((resolve, reject) => {
    server.once('exit', () => reject(new Error(`Vite exited. Run it in ${SHOP} to see why.`)))
    server.stdout.on('data', (chunk) => /http:\/\/\S+:\d+/.test(chunk) && resolve(/http:\/\/\S+:\d+/.exec(chunk)[0]))
  })
  return { origin, stop: () => (server.kill(), once(server, 'exit')) }
}

/** Times a whole process, with the start of its browser. */
export async function timed(args, expected = '') {
  const start = performance.now()
  const child = spawn(process.execPath, ['--import', REPORTS_MEMORY, ...args], { cwd: SHOP })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  await once(child, 'close')
  if (!output.includes(expected)) throw new Error(`Expected "${expected}" in:\n${output}`)
  return { time: performance.now() - start, memory: Number(/peak (\d+)/.exec(output)[1]) / 1000 }
}

export async function routeCheck() {
  createShop()
  const { origin, stop } = await startShop()
  const routes = (count) => range(count).map((id) => `/page${id}`)
  const check = (count, flags, expected) =>
    timed([join(ROOT, 'dist/cli.js'), 'check', '--url', origin, ...flags, ...routes(count)], expected)
  const finding = (count) => () => check(count, [], `Checked ${count} pages: ${count / 3} errors`)
  async function fixing() {
    const result = await check(PAGES, ['--fix', '--as=guest'], `--fix kept ${PAGES / 3} edits`)
    writePages(range(PAGES).filter(isFaulty))
    await finding(PAGES)()
    return result
  }
  const plain = () =>
    timed([join(import.meta.dirname, 'plain-visit.js'), ...routes(PAGES).map((route) => origin + route)])

  const rounds = await interleave({ plain, check: finding(PAGES), fixing }, { rounds: 5, warmUp: 1 })
  printRatio(`The route check of ${PAGES} pages, over a script that visits them`, pairsOf(rounds, 'time', 'check'), 1)
  printRatio('With --fix, over that check', pairsOf(rounds, 'time', 'fixing', 'check'), 2.5)
  const growth = await interleave({ few: finding(PAGES), many: finding(PAGES * 10) }, { rounds: 3, warmUp: 0 })
  printRatio(`${PAGES * 10} pages over ${PAGES}`, pairsOf(growth, 'time', 'many', 'few'), 10)
  printRatio("The same, as the command's peak memory", pairsOf(growth, 'memory', 'many', 'few'), undefined, 'MB')
  await stop()
}
