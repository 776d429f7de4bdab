#!/usr/bin/env node
import { constants } from 'node:os'
import { createDebugger } from '../../core/debug.ts'
import type { Audit } from '../../core/finding.ts'
import { redactText } from '../../core/keys/redact.ts'
import { formatLocation } from '../../core/places/locations.ts'
import { createMatcher } from '../../reporters/baseline/entry.ts'
import { isUpdatingBaseline } from '../../reporters/baseline/file.ts'
import { readExcerpt } from '../../reporters/excerpt.ts'
import { heading, type GetExcerpt } from '../../reporters/terminal.ts'
import { inert, getErrorMessage } from '../../core/text.ts'
import { Comparer } from '../../core/visitors/compare.ts'
import { Scrubber } from '../../core/visitors/secrets.ts'
import { HELP, parseArguments, type CheckOptions } from './arguments.ts'
import { findLocalRoot, namedBaseline, projectBaseline } from '../../check/output/baseline.ts'
import { launchBrowser } from '../../check/browser/launch.ts'
import { readCertificate } from '../../check/app/certificate.ts'
import { createCheck } from '../../check/output/check.ts'
import { conclude, EXIT } from '../../check/output/conclude.ts'
import { crawl } from '../../check/crawl.ts'
import { SERVE, serveForParent, startDevServer } from '../../check/app/dev-server.ts'
import { Fixer } from '../../check/verify/fixer.ts'
import { shareRisks } from '../../check/verify/risks.ts'
import { dryRunLines, fixingLines } from '../../check/verify/summary.ts'
import { Workspace } from '../../check/verify/workspace.ts'
import { mergeShards } from '../../check/output/merge.ts'
import { connectToPlugin } from '../../check/app/plugin-client.ts'
import { Progress } from './progress.ts'
import { Schedule } from '../../check/schedule.ts'
import { reportedVisits, type Session, type RouteResult } from '../../check/session.ts'
import { compares, inviteVisitors, openVisitor } from '../../check/visitors/open-visitors.ts'

const debug = createDebugger('check')

const running: { close(): Promise<void> }[] = []
const scrubber = new Scrubber()
let interrupted = false

function merge(options: CheckOptions): number {
  const baseline = options.baseline ? namedBaseline(options.baseline) : undefined
  if (!baseline && isUpdatingBaseline()) throw new Error('To write a baseline, merge needs its file in --baseline.')
  const getExcerpt: GetExcerpt = ({ file, line }) => readExcerpt(file, line)
  return conclude(mergeShards(options.routes, baseline !== undefined), { options, baseline, scrubber, getExcerpt })
}

/** The dev server has read the source already, and may not share this machine's paths. */
function excerptsIn(tours: RouteResult[]): GetExcerpt {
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
  const certificate = await readCertificate(base, options.timeoutMs)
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
  const telling = { options, baseline, scrubber, getExcerpt: excerptsIn(tours), editLines }
  return conclude(createCheck({ ...crawled, tours }, session), telling)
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
