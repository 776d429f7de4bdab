#!/usr/bin/env node
import { constants } from 'node:os'
import { createMatcher } from '../report/baseline-entry.ts'
import { heading } from '../report/terminal.ts'
import { inert, messageOf } from '../report/text.ts'
import { HELP, parseArguments } from './arguments.ts'
import { namedBaseline, projectBaseline } from './baseline.ts'
import { launchBrowser, openContext } from './browser.ts'
import { conclude, EXIT } from './conclude.ts'
import { crawl } from './crawl.ts'
import { SERVE, serveForParent, startDevServer } from './dev-server.ts'
import { Fixer } from './fix/fixer.ts'
import { Workspace } from './fix/workspace.ts'
import { connectToPlugin } from './plugin-client.ts'
import type { Session } from './session.ts'

const running: { close(): Promise<void> }[] = []
let interrupted = false

async function check(args: string[]): Promise<number> {
  const options = parseArguments(args)
  if (options === 'help') {
    console.log(HELP)
    return EXIT.clean
  }
  // A damaged baseline should stop the check before it has cost any time.
  const named = options.baseline ? namedBaseline(options.baseline) : undefined

  // First, so that a missing browser does not cost a dev server's start.
  const browser = await launchBrowser()
  running.push(browser)
  const server = options.url ? undefined : startDevServer(options.json ? process.stderr : process.stdout)
  if (server) running.push(server)
  const base = (await server?.url) ?? new URL(options.url!.pathname.replace(/\/?$/, '/'), options.url)
  const plugin = await connectToPlugin(base, options.timeoutMs)
  const baseline = named ?? projectBaseline(plugin.project)
  const workspace = options.fix === 'write' ? new Workspace(plugin) : undefined
  // First to close, so that a signal has put the files back before anything else can end the process.
  if (workspace) running.unshift(workspace)

  const context = await openContext(browser, base.origin, options)
  const progress = (line: string): unknown => interrupted || console.error(inert(line))
  const session: Session = { options, context, base, plugin, progress }
  const crawled = await crawl(session)
  const known = createMatcher(baseline?.entries ?? [])
  const fixing = workspace && (await new Fixer(session, workspace, known).run(crawled.visits))
  if (interrupted) return EXIT.unaudited
  const outcome = { ...crawled, visits: fixing?.visits ?? crawled.visits, baseline, fixing }
  return conclude(outcome, options, (text) => process.stdout.write(`${text}\n`))
}

async function exit(code: number): Promise<void> {
  for (const resource of running.splice(0)) await resource.close().catch(() => {})
  // A pipe has to take all the output first.
  process.stdout.write('', () => process.exit(code))
}

async function main(args: string[]): Promise<void> {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      interrupted = true
      void exit(128 + constants.signals[signal])
    })
  }
  const code = await check(args).catch((error: unknown) => {
    if (!interrupted) console.error(heading(messageOf(error).replace('[prefetch-guard] ', '')))
    return EXIT.unaudited
  })
  if (!interrupted) await exit(code)
}

const args = process.argv.slice(2)
await (args[0] === SERVE && process.send ? serveForParent() : main(args))
