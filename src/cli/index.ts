#!/usr/bin/env node
import { constants } from 'node:os'
import { createDebugger } from '../audit/debug.ts'
import type { Audit } from '../audit/finding.ts'
import { redactText } from '../audit/keys/redact.ts'
import { formatLocation } from '../audit/places/locations.ts'
import { createMatcher } from '../report/baseline-entry.ts'
import { isUpdatingBaseline } from '../report/baseline.ts'
import { readExcerpt } from '../report/excerpt.ts'
import { heading, type GetExcerpt } from '../report/terminal.ts'
import { inert, getErrorMessage } from '../report/text.ts'
import { Comparer } from '../visitors/compare.ts'
import { Scrubber } from '../visitors/secrets.ts'
import { HELP, parseArguments, type CheckOptions } from './arguments.ts'
import { findLocalRoot, namedBaseline, projectBaseline } from './output/baseline.ts'
import { launchBrowser } from './browser/launch.ts'
import { certificateOf } from './server/certificate.ts'
import { checkOf } from './output/check.ts'
import { conclude, EXIT } from './output/conclude.ts'
import { crawl } from './crawl.ts'
import { SERVE, serveForParent, startDevServer } from './server/dev-server.ts'
import { Fixer } from './fix/fixer.ts'
import { shareRisks } from './fix/risks.ts'
import { dryRunLines, fixingLines } from './fix/summary.ts'
import { Workspace } from './fix/workspace.ts'
import { mergeShards } from './output/merge.ts'
import { connectToPlugin } from './server/plugin-client.ts'
import { Progress } from './output/progress.ts'
import { Schedule } from './schedule.ts'
import { reportedVisits, type Session, type Tour } from './session.ts'
import { compares, inviteVisitors, openVisitor } from './visitors/open-visitors.ts'

const debug = createDebugger('check')

const running: { close(): Promise<void> }[] = []
const scrubber = new Scrubber()
let interrupted = false

function merge(options: CheckOptions): number {
  const baseline = options.baseline ? namedBaseline(options.baseline) : undefined
  if (!baseline && isUpdatingBaseline()) throw new Error('To write a baseline, merge needs its file in --baseline.')
  const excerptOf: GetExcerpt = ({ file, line }) => readExcerpt(file, line)
  return conclude(mergeShards(options.routes, baseline !== undefined), { options, baseline, scrubber, excerptOf })
}

/** The dev server has read the source already, and may not share this machine's paths. */
function excerptsIn(tours: Tour[]): GetExcerpt {
  const results = tours.flatMap(reportedVisits).flatMap((visit) => visit.results)
  const excerpts = new Map(results.flatMap((result) => result.excerpts))
  return (location) => excerpts.get(formatLocation(location))
}

async function check(options: CheckOptions): Promise<number> {
  // A damaged baseline or storage state should stop the check before it has cost any time.
  if (options.baseline) namedBaseline(options.baseline)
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
  const baseline = options.baseline
    ? namedBaseline(options.baseline, findLocalRoot(plugin.project))
    : projectBaseline(plugin.project)
  const workspace = options.fix === 'write' ? new Workspace(plugin) : undefined
  // First to close, so that a signal has put the files back before anything else can end the process.
  if (workspace) running.unshift(workspace)

  const progress = new Progress(process.stderr)
  const session: Session = {
    options,
    visitors: await Promise.all(
      invitations.map((each) => openVisitor(each, browser, { base, options, scrubber, plugin })),
    ),
    comparer: compares(options) ? new Comparer() : undefined,
    comparisons: new Map(),
    scrubber,
    base,
    certificate,
    plugin,
    schedule: new Schedule(options.workers),
    beginCount: () => progress.begin(),
    progress: (line) => interrupted || progress.say(inert(redactText(scrubber.text(line)))),
  }
  const crawled = await crawl(session)
  const known = createMatcher(baseline?.entries ?? [])
  const fixing = workspace && (await new Fixer(session, workspace, known).run(crawled.tours))
  if (interrupted) return EXIT.unaudited
  const { tours } = fixing ?? crawled
  shareRisks(tours)
  const editLines = (audits: Audit[]): string[] =>
    fixing ? fixingLines(fixing, audits, session) : options.fix ? dryRunLines(audits, session) : []
  const telling = { options, baseline, scrubber, excerptOf: excerptsIn(tours), editLines }
  return conclude(checkOf({ ...crawled, tours }, session), telling)
}

async function run(args: string[]): Promise<number> {
  const options = parseArguments(args)
  if (options !== 'help') return options.command === 'merge' ? merge(options) : check(options)
  console.log(HELP)
  return EXIT.clean
}

async function exit(code: number): Promise<void> {
  for (const resource of running.splice(0))
    await resource.close().catch((error: unknown) => void debug.caught('close the browser or the dev server', error))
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
  const code = await run(args).catch((error: unknown) => {
    if (!interrupted)
      console.error(heading(redactText(scrubber.text(getErrorMessage(error).replace('[prefetch-guard] ', '')))))
    return EXIT.unaudited
  })
  if (!interrupted) await exit(code)
}

const args = process.argv.slice(2)
await (args[0] === SERVE && process.send ? serveForParent() : main(args))
