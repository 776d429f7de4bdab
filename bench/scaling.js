import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'

/** Here the ratio is of 10,000 faulty queries to 1,000, both with the plugin. */
export async function scaling() {
  const server = await startServer(createApp('guarded'), 'guarded')
  const browser = await launchBrowser()
  let visit = 0
  const loading = (fault, queries) => async () => {
    const page = await browser.newPage()
    const before = await server.stats({ collectGarbage: true })
    await page.goto(`${server.origin}/?queries=${queries}&fault=${fault}&visit=${visit++}`)
    await page.waitForFunction(() => window.hydrate?.(), undefined, { timeout: 120_000 })
    const { errors } = await settledView(page)
    if (errors < queries) throw new Error(`Only ${errors} of ${queries} faults were found.`)
    const after = await server.stats({ collectGarbage: true })
    await page.context().close()
    return { time: after.collecting - before.collecting, heap: (after.heap - before.heap) / 1e6 }
  }
  for (const fault of ['missing', 'mismatched']) {
    const rounds = await interleave(
      { small: loading(fault, 1000), large: loading(fault, 10_000) },
      { rounds: 5, warmUp: 1 },
    )
    const pairs = (field) => pairsOf(rounds, field, 'large', 'small')
    printRatio(`10,000 queries over 1,000, all ${fault}: time to collect and judge`, pairs('time'), 12)
    printRatio('The same, as memory kept', pairs('heap'), 12, 'MB')
  }
  await Promise.all([browser.close(), server.stop()])
}
