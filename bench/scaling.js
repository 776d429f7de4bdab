import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, printRatio } from './measure.js'

/** Here the ratio is of 10,000 faulty queries to 1,000, both with the plugin. */
export async function scaling() {
  const server = await startServer(createApp('guarded'), true)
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
    const start = performance.now()
    await page.locator('.badge').click()
    await page.getByRole('tab', { name: 'Timeline' }).click()
    await page.locator('.costs').waitFor()
    const panel = performance.now() - start
    await page.context().close()
    return { time: after.collecting - before.collecting, heap: (after.heap - before.heap) / 1e6, panel }
  }
  for (const fault of ['missing', 'mismatched']) {
    const { small, large } = await interleave(
      { small: loading(fault, 1000), large: loading(fault, 10_000) },
      { rounds: 3, warmUp: 1 },
    )
    printRatio(`Ten times the queries, all ${fault}: time to collect and judge`, large, small, 'time')
    printRatio('The same, as memory kept', large, small, 'heap', 'MB')
    printRatio('The same, as time to open the panel and its timeline', large, small, 'panel')
  }
  await Promise.all([browser.close(), server.stop()])
}
