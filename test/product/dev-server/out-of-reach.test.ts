// The server renders in a worker thread, with the code that the plugin transformed but none of its globals.
import { once } from 'node:events'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { afterAll, expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { useDevServer } from '../../support/dev-server.ts'

let worker

function renderInWorker(server) {
  worker = new Worker(join(import.meta.dirname, '../../fixtures/render-worker.js'))
  worker.on(
    'message',
    async ({ invoke, id }) =>
      invoke && worker.postMessage({ id, result: await server.environments.ssr.hot.handleInvoke(invoke) }),
  )
  // The playground's middleware loads the entry through this method.
  server.ssrLoadModule = async () => ({
    async render(url) {
      const { port1, port2 } = new MessageChannel()
      worker.postMessage({ url: url.href, port: port2 }, [port2])
      return (await once(port1, 'message'))[0]
    },
  })
}

const app = useDevServer({ config: { plugins: [{ name: 'worker', configureServer: renderInWorker }] } })
const browser = useBrowser()
afterAll(() => worker.terminate())

test('the browser alone is judged, and one line says what is missing', async () => {
  const rulesOf = async (path) =>
    (await browser.load(app.origin + path)).audit.findings.map(({ rule, location }) => `${rule} ${location?.file}`)
  expect(await rulesOf('/faults/missing')).toEqual(['missing-prefetch src/scenarios/faults.tsx'])
  expect(await rulesOf('/faults/keySpelling')).toEqual(['key-mismatch src/scenarios/faults.tsx'])
  expect(await rulesOf('/correct/usedLater')).toEqual(['unused-prefetch undefined'])
  expect(await rulesOf('/correct/prefetched')).toEqual([])
  expect(await rulesOf('/correct/afterNavigation')).toEqual([])
  expect(app.log.match(/renders where the plugin cannot follow/g)).toHaveLength(1)
})
