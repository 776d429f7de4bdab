import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { batch, interleave, pairsOf, printRatio } from './measure.js'

// Long enough for the plugin to report and show its badge.
const AFTERMATH_MS = 700

async function openArm(browser, arm) {
  const server = await startServer(createApp(arm), arm)
  const page = await browser.newPage()
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' })
  const taskTime = async () =>
    (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value * 1000
  const expectVerdict = (symbol) => arm === 'guarded' && settledView(page, symbol)
  return {
    stop: server.stop,
    expectVerdict,
    async hydrate() {
      await page.goto(`${server.origin}/?queries=100`)
      await page.waitForFunction(() => window.hydrate)
      // The page before is garbage by now, and collecting it would swamp what is measured.
      await devtools.send('HeapProfiler.collectGarbage')
      const before = await taskTime()
      const time = await page.evaluate(() => window.hydrate())
      await sleep(AFTERMATH_MS)
      const busy = (await taskTime()) - before
      await expectVerdict()
      return { time, busy }
    },
    async navigate() {
      await page.keyboard.press('n')
      return { time: await page.evaluate(() => window.navigated) }
    },
  }
}

async function withArms(work) {
  const browser = await launchBrowser()
  const [plain, guarded] = [await openArm(browser, 'plain'), await openArm(browser, 'guarded')]
  await work(plain, guarded)
  await Promise.all([browser.close(), plain.stop(), guarded.stop()])
}

export const hydration = () =>
  withArms(async (plain, guarded) => {
    const rounds = await interleave({ plain: plain.hydrate, guarded: guarded.hydrate }, { rounds: 80, warmUp: 3 })
    printRatio('Hydration of 100 queries', pairsOf(rounds, 'time'), 1.05)
    printRatio(`Main-thread time of that and the next ${AFTERMATH_MS} ms`, pairsOf(rounds, 'busy'), 1.3)
  })

export const navigation = () =>
  withArms(async (plain, guarded) => {
    const visiting = (arm) => async () => {
      await arm.hydrate()
      const sample = await batch(20, arm.navigate)()
      await arm.expectVerdict('navigation')
      return sample
    }
    const rounds = await interleave({ plain: visiting(plain), guarded: visiting(guarded) }, { rounds: 25, warmUp: 1 })
    printRatio('A navigation with 100 queries', pairsOf(rounds, 'time'), 1.05)
  })
