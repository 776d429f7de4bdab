import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'

const range = (length) => Array.from({ length }, (_, index) => index)
const [SECTIONS, PARTS, FAULTS] = [50, 19, 30]

const importing = (names) => names.map((name) => `import ${name} from './${name}.jsx'\n`).join('')
const elements = (names) => names.map((name) => `    <${name} />\n`).join('')

/** A section reads a query, and has parts that do not. */
function sectionFiles(id) {
  const parts = range(PARTS).map((part) => `Part${id}x${part}`)
  const section = `import { useQuery } from '@tanstack/react-query'
import { itemQuery } from './page.jsx'
${importing(parts)}
export default function Section${id}() {
  return <p title={useQuery(itemQuery(${id})).data?.name}>
${elements(parts)}  </p>
}
`
  return [
    [`Section${id}.jsx`, section],
    ...parts.map((name) => [`${name}.jsx`, `export default function ${name}() { return <i>${name}</i> }`]),
  ]
}

function createLargeApp() {
  const sections = range(SECTIONS).map((id) => `Section${id}`)
  return createApp('large', {
    ...Object.fromEntries(range(SECTIONS).flatMap(sectionFiles)),
    'modules.jsx': `${importing(sections)}
export async function loader(queryClient) {}

export const Page = () => (
  <div>
${elements(sections)}  </div>
)
`,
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
  await page.goto(`${server.origin}/?queries=${SECTIONS - faults}`, { timeout: 120_000 })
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
