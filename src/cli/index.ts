#!/usr/bin/env node
import { constants } from 'node:os'
import { heading } from '../report/terminal.ts'
import { inert, messageOf } from '../report/text.ts'
import { Comparer } from '../visitors/compare.ts'
import { Scrubber } from '../visitors/secrets.ts'
import { HELP, parseArguments } from './arguments.ts'
import { baselineMatcher, namedBaseline, projectBaseline } from './baseline.ts'
import { launchBrowser } from './browser.ts'
import { certificateOf } from './certificate.ts'
import { conclude, EXIT } from './conclude.ts'
import { crawl } from './crawl.ts'
import { SERVE, serveForParent, startDevServer } from './dev-server.ts'
import { Fixer } from './fix/fixer.ts'
import { Workspace } from './fix/workspace.ts'
import { connectToPlugin } from './plugin-client.ts'
import type { Session } from './session.ts'
import { compares, inviteVisitors, openVisitor } from './visitors/open-visitors.ts'

const running: { close(): Promise<void> }[] = []
const scrubber = new Scrubber()
let interrupted = false

async function check(args: string[]): Promise<number> {
  const options = parseArguments(args)
  if (options === 'help') {
    console.log(HELP)
    return EXIT.clean
  }
  // A damaged baseline or storage state should stop the check before it has cost any time.
  const named = options.baseline ? namedBaseline(options.baseline) : undefined
  const invitations = inviteVisitors(options)

  // First, so that a missing browser does not cost a dev server's start.
  let browser = await launchBrowser()
  running.push(browser)
  const server = options.url ? undefined : startDevServer(options.json ? process.stderr : process.stdout)
  if (server) running.push(server)
  const base = (await server?.url) ?? new URL(options.url!.pathname.replace(/\/?$/, '/'), options.url)
  const certificate = await certificateOf(base, options.timeoutMs)
  if (certificate) {
    // A browser can be given a certificate only as it starts.
    await browser.close()
    running.push((browser = await launchBrowser(certificate)))
  }
  const plugin = await connectToPlugin(base, { timeoutMs: options.timeoutMs, certificate })
  const baseline = named ?? projectBaseline(plugin.project)
  const workspace = options.fix === 'write' ? new Workspace(plugin) : undefined
  // First to close, so that a signal has put the files back before anything else can end the process.
  if (workspace) running.unshift(workspace)

  const session: Session = {
    options,
    visitors: await Promise.all(invitations.map((each) => openVisitor(each, { browser, base, options, scrubber }))),
    comparer: compares(options) ? new Comparer() : undefined,
    comparisons: new Map(),
    scrubber,
    base,
    certificate,
    plugin,
    progress: (line) => interrupted || console.error(inert(scrubber.text(line))),
  }
  const crawled = await crawl(session)
  const known = baselineMatcher(baseline?.entries ?? [], scrubber)
  const fixing = workspace && (await new Fixer(session, workspace, known).run(crawled.tours))
  if (interrupted) return EXIT.unaudited
  const outcome = { ...crawled, tours: fixing?.tours ?? crawled.tours, baseline, fixing }
  return conclude(outcome, session, (text) => process.stdout.write(`${text}\n`))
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
    if (!interrupted) console.error(heading(scrubber.text(messageOf(error).replace('[prefetch-guard] ', ''))))
    return EXIT.unaudited
  })
  if (!interrupted) await exit(code)
}

const args = process.argv.slice(2)
await (args[0] === SERVE && process.send ? serveForParent() : main(args))
