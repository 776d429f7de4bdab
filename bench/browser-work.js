import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, launchBrowser, settledView, startServer } from './harness.js'
import { interleave, printRatio } from './measure.js'

// Long enough for the plugin to report and show its badge, and for Query Devtools to mount.
const AFTERMATH_MS = 700

async function openArm(browser, url, isReady) {
  const page = await browser.newPage()
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' })
  const taskTime = async () =>
    (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value * 1000
  return {
    async hydrate(address = url) {
      await page.goto(address)
      await page.waitForFunction(() => window.hydrate)
      const before = await taskTime()
      const time = await page.evaluate(() => window.hydrate())
      await sleep(AFTERMATH_MS)
      const busy = (await taskTime()) - before
      await isReady?.(page)
      return { time, busy }
    },
    async rerender() {
      await devtools.send('HeapProfiler.collectGarbage')
      return { time: await page.evaluate(() => window.rerender(1000)) }
    },
  }
}

export async function browserWork() {
  const servers = [await startServer(createApp('plain'), false), await startServer(createApp('guarded'), true)]
  const browser = await launchBrowser()
  const [plainUrl, guardedUrl] = servers.map(({ origin }) => `${origin}/?queries=100`)
  const plain = await openArm(browser, plainUrl)
  const guarded = await openArm(browser, guardedUrl, settledView)
  const devtools = await openArm(browser, `${plainUrl}&devtools`, (page) => page.locator('.tsqd-open-btn').waitFor())

  const loads = await interleave(
    { plain: plain.hydrate, guarded: guarded.hydrate, devtools: devtools.hydrate },
    { rounds: 30, warmUp: 2 },
  )
  for (const [field, title] of [
    ['time', 'Hydration of 100 queries'],
    ['busy', `Main-thread time of that and the next ${AFTERMATH_MS} ms`],
  ]) {
    printRatio(title, loads.guarded, loads.plain, field)
    printRatio('The same with Query Devtools in place of the plugin', loads.devtools, loads.plain, field)
  }
  // On a page of one query, so that the hook is the work.
  await plain.hydrate(plainUrl.replace('=100', '=1'))
  await guarded.hydrate(guardedUrl.replace('=100', '=1'))
  const renders = await interleave({ plain: plain.rerender, guarded: guarded.rerender }, { rounds: 100, warmUp: 10 })
  printRatio('1,000 re-renders of a mounted hook', renders.guarded, renders.plain, 'time')
  await Promise.all([browser.close(), ...servers.map(({ stop }) => stop())])
}
