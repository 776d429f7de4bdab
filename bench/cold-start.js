import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, printRatio } from './measure.js'

const ids = Array.from({ length: 1000 }, (_, id) => id)

function moduleSource(id) {
  if (id % 20 !== 0) return `export default function Part() { return <i>${id}</i> }`
  return `import { useQuery } from '@tanstack/react-query'
import { itemQuery } from '../page.jsx'
export default function Part() { return <i>{useQuery(itemQuery(${id / 20})).data.name}</i> }`
}

export async function coldStart() {
  const root = createApp('large', {
    ...Object.fromEntries(ids.map((id) => [`parts/${id}.jsx`, moduleSource(id)])),
    'modules.jsx': `${ids.map((id) => `import P${id} from './parts/${id}.jsx'\n`).join('')}export const Modules = () => <p>${ids.map((id) => `<P${id} />`).join('')}</p>`,
  })
  const browser = await launchBrowser()
  const starting = (guarded) => async () => {
    rmSync(join(root, 'node_modules'), { recursive: true, force: true })
    const page = await browser.newPage()
    let loads = 0
    page.on('request', (request) => (loads += Number(request.isNavigationRequest())))
    const start = performance.now()
    const server = await startServer(root, guarded)
    await page.goto(`${server.origin}/?queries=50`, { timeout: 120_000 })
    await page.waitForFunction(() => window.hydrate?.())
    const time = performance.now() - start
    if (guarded) await settledView(page)
    await page.context().close()
    await server.stop()
    return { time, loads }
  }
  const samples = await interleave({ plain: starting(false), guarded: starting(true) }, { rounds: 8, warmUp: 1 })
  printRatio('Cold start to first page, 1,000 modules', samples.guarded, samples.plain, 'time')
  printRatio('Page loads in that start', samples.guarded, samples.plain, 'loads', 'loads')
  await browser.close()
}
