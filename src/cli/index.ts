#!/usr/bin/env node
import { constants } from 'node:os'
import { readBaseline } from '../report/baseline.ts'
import { heading } from '../report/terminal.ts'
import { messageOf } from '../report/text.ts'
import { HELP, parseArguments } from './arguments.ts'
import { launchBrowser, openContext } from './browser.ts'
import { conclude, EXIT } from './conclude.ts'
import { crawl } from './crawl.ts'
import { fetchReport, startDevServer } from './dev-server.ts'

const running: { close(): Promise<void> }[] = []
const writeOut = process.stdout.write.bind(process.stdout)
let interrupted = false

async function check(args: string[]): Promise<number> {
  const options = parseArguments(args)
  if (options === 'help') {
    console.log(HELP)
    return EXIT.clean
  }
  // A damaged baseline should stop the check before it has cost any time.
  if (options.baseline) readBaseline(options.baseline)
  // The app runs in this process, and what it logs must not land in the JSON.
  if (options.json) process.stdout.write = process.stderr.write.bind(process.stderr)

  // First, so that a missing browser does not cost a dev server's start.
  const browser = await launchBrowser()
  running.push(browser)
  const server = options.url ? undefined : await startDevServer()
  if (server) running.push(server)
  const base = server?.url ?? new URL(options.url!.pathname.replace(/\/?$/, '/'), options.url)
  await fetchReport(base, options.timeoutMs)
  const context = await openContext(browser, base.origin, options)
  const result = await crawl(
    options,
    { context, base, timeoutMs: options.timeoutMs },
    (line) => interrupted || console.error(line),
  )
  return interrupted ? EXIT.unaudited : conclude(result, options, (text) => writeOut(`${text}\n`))
}

async function exit(code: number): Promise<void> {
  for (const resource of running.splice(0)) await resource.close().catch(() => {})
  // The app's timers would keep the process alive. A pipe has to take all the output first.
  writeOut('', () => process.exit(code))
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => {
    interrupted = true
    // Set now, since Vite's own handler may be the one that exits.
    process.exitCode = 128 + constants.signals[signal]
    void exit(process.exitCode)
  })
}

const code = await check(process.argv.slice(2)).catch((error: unknown) => {
  if (!interrupted) console.error(heading(messageOf(error).replace('[prefetch-guard] ', '')))
  return EXIT.unaudited
})
if (!interrupted) await exit(code)
