import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, pairsOf, printRatio } from './measure.js'

// Long enough for the plugin to report and show its badge.
const AFTERMATH_MS = 700

async function openArm(browser, arm) {
  const server = await startServer(createApp(arm), arm)
  const page = await browser.newPage()
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' })
  const taskTime = async () =>
    (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value * 1000

  /** The time that `act` reports, and the main thread's for it and for what follows. */
  async function measure(act, verdict) {
    const before = await taskTime()
    const time = await act()
    await sleep(AFTERMATH_MS)
    const busy = (await taskTime()) - before
    if (arm === 'guarded') await settledView(page, verdict)
    return { time, busy }
  }

  return {
    stop: server.stop,
    async hydrate() {
      await page.goto(`${server.origin}/?queries=100`)
      await page.waitForFunction(() => window.hydrate)
      // The page before is garbage by now, and collecting it would swamp what is measured.
      await devtools.send('HeapProfiler.collectGarbage')
      return measure(() => page.evaluate(() => window.hydrate()), 'view')
    },
    navigate: () =>
      measure(() => page.keyboard.press('n').then(() => page.evaluate(() => window.navigated)), 'navigation'),
  }
}

async function withArms(work) {
  const browser = await launchBrowser()
  const [plain, guarded] = [await openArm(browser, 'plain'), await openArm(browser, 'guarded')]
  await work(plain, guarded)
  await Promise.all([browser.close(), plain.stop(), guarded.stop()])
}

const AFTERMATH = `Main-thread time of that and the next ${AFTERMATH_MS} ms`

export const hydration = () =>
  withArms(async (plain, guarded) => {
    const rounds = await interleave({ plain: plain.hydrate, guarded: guarded.hydrate }, { rounds: 160, warmUp: 3 })
    printRatio('Hydration of 100 queries', pairsOf(rounds, 'time'), 1.15)
    printRatio(AFTERMATH, pairsOf(rounds, 'busy'), 1.3)
  })

export const navigation = () =>
  withArms(async (plain, guarded) => {
    const rounds = []
    for (let load = 0; load < 10; load += 1) {
      await plain.hydrate()
      await guarded.hydrate()
      rounds.push(
        ...(await interleave({ plain: plain.navigate, guarded: guarded.navigate }, { rounds: 10, warmUp: 0 })),
      )
    }
    printRatio('A navigation with 100 queries', pairsOf(rounds, 'time'), 1.1)
    printRatio(AFTERMATH, pairsOf(rounds, 'busy'))
  })
