import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'

/** A server that has kept its limit of events lets go of earlier loads, which would hide what a new one keeps. */
const ROUNDS_PER_SERVER = 3
const STARTS = 5

/** Here the ratio is of 10,000 faulty queries to 1,000, both with the plugin. */
export async function scaling() {
  const browser = await launchBrowser()
  let visit = 0
  const loading = (server, fault, queries) => async () => {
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
    const rounds = []
    for (let start = 0; start < STARTS; start += 1) {
      const server = await startServer(createApp('guarded'), 'guarded')
      const arms = { small: loading(server, fault, 1000), large: loading(server, fault, 10_000) }
      await arms.small()
      rounds.push(...(await interleave(arms, { rounds: ROUNDS_PER_SERVER, warmUp: 0 })))
      await server.stop()
    }
    const pairs = (field) => pairsOf(rounds, field, 'large', 'small')
    printRatio(`10,000 queries over 1,000, all ${fault}: time to collect and judge`, pairs('time'), 12)
    printRatio('The same, as memory kept', pairs('heap'), 12, 'MB')
  }
  await browser.close()
}
