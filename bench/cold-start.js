import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'

const ids = Array.from({ length: 1000 }, (_, id) => id)
const FAULTS = 30

/** One module in twenty reads a query. */
function moduleSource(id) {
  if (id % 20 !== 0) return `export default function Part() { return <i>${id}</i> }`
  return `import { useQuery } from '@tanstack/react-query'
import { itemQuery } from '../page.jsx'
export default function Part() { return <i>{useQuery(itemQuery(${id / 20})).data?.name}</i> }`
}

function createLargeApp() {
  return createApp('large', {
    ...Object.fromEntries(ids.map((id) => [`parts/${id}.jsx`, moduleSource(id)])),
    'modules.jsx': `${ids.map((id) => `import P${id} from './parts/${id}.jsx'\n`).join('')}
export async function loader(queryClient) {}

export const Page = () => <p>${ids.map((id) => `<P${id} />`).join('')}</p>`,
  })
}

/** Starts a server with no cache, and loads a page on which `faults` hooks lack their prefetch. */
async function coldLoad(browser, root, arm, faults = 0) {
  rmSync(join(root, 'node_modules'), { recursive: true, force: true })
  const page = await browser.newPage()
  let [loads, sentAt, judging] = [0, 0, 0]
  page.on('request', (request) => (loads += Number(request.isNavigationRequest())))
  page.on('websocket', (socket) => {
    socket.on('framesent', () => (sentAt = performance.now()))
    socket.on(
      'framereceived',
      ({ payload }) => payload.includes('prefetch-guard:view') && (judging += performance.now() - sentAt),
    )
  })
  const start = performance.now()
  const server = await startServer(root, arm)
  await page.goto(`${server.origin}/?queries=${50 - faults}`, { timeout: 120_000 })
  await page.waitForFunction(() => window.hydrate?.())
  const time = performance.now() - start
  judging = 0
  if (arm === 'guarded') await settledView(page)
  const diffs = arm === 'guarded' ? (await server.findings()).filter(({ diff }) => diff).length : 0
  if (diffs !== faults || loads !== 1)
    throw new Error(`The page loaded ${loads} times, and got ${diffs} of ${faults} diffs.`)
  await page.context().close()
  await server.stop()
  return { time, judging }
}

export async function coldStart() {
  const [root, browser] = [createLargeApp(), await launchBrowser()]
  const arms = { plain: () => coldLoad(browser, root, 'plain'), guarded: () => coldLoad(browser, root, 'guarded') }
  printRatio(
    'Cold start to a hydrated page, 1,000 modules',
    pairsOf(await interleave(arms, { rounds: 16, warmUp: 1 }), 'time'),
    1.03,
  )
  await browser.close()
}

export async function findings() {
  const [root, browser] = [createLargeApp(), await launchBrowser()]
  const rounds = await interleave(
    { faulty: () => coldLoad(browser, root, 'guarded', FAULTS) },
    { rounds: 4, warmUp: 0 },
  )
  const pairs = rounds.map(({ faulty }) => [faulty.judging, faulty.time])
  printRatio(`From a quiet page to ${FAULTS} findings with diffs, over its cold load`, pairs, 0.1)
  await browser.close()
}
