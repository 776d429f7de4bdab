import { resolve } from 'node:path'
import { createDebugger } from '../core/debug.ts'
import type { Audit } from '../core/finding.ts'
import { redactText } from '../core/keys/redact.ts'
import { formatLocation } from '../core/places/locations.ts'
import { createRouteFinder } from '../core/routes.ts'
import { getErrorMessage, inert } from '../core/text.ts'
import { Scrubber } from '../core/visitors/secrets.ts'
import { createMatcher } from '../reporters/baseline/entry.ts'
import { readExcerpt } from '../reporters/excerpt.ts'
import type { GetExcerpt } from '../reporters/terminal.ts'
import { readCertificate } from './app/certificate.ts'
import { connectToPlugin, findLocalRoot } from './app/plugin-client.ts'
import { startDevServer } from './app/start-server.ts'
import { launchBrowser } from './browser/launch.ts'
import type { ResolvedCheckOptions } from './options.ts'
import { readNamedBaseline, readProjectBaseline } from './report/baseline.ts'
import { createCheck } from './report/check.ts'
import { conclude, type Conclusion } from './report/conclude.ts'
import { Exclusions } from './routes/exclusions.ts'
import { measureImpacts } from './routes/impacts.ts'
import { loadPages, selectRoutes } from './routes/index.ts'
import { Schedule } from './routes/schedule.ts'
import type { Progress, Session } from './session.ts'
import { listReportedVisits, type RouteResult } from './targets.ts'
import { Fixer } from './verify/fixer.ts'
import { shareRisks } from './verify/risks.ts'
import { dryRunLines, fixingLines } from './verify/summary.ts'
import { Workspace } from './verify/workspace.ts'
import { createComparer } from './visitors/create-comparer.ts'
import { compares, listVisitors, openVisitor } from './visitors/open-visitors.ts'

const debug = createDebugger('check')

export interface Output extends Progress {
  /** A line that the app has printed. */
  printAppLine(line: string): void
}

const SILENCE: Output = { say() {}, begin: () => () => {}, printAppLine() {} }

/** The dev server has read the source already, and may not share this machine's paths. */
function createExcerptReader(results: RouteResult[], root: string): GetExcerpt {
  const judged = results.flatMap(listReportedVisits).flatMap((visit) => visit.results)
  const excerpts = new Map(judged.flatMap((result) => result.excerpts))
  return (location, { queryKey }) =>
    excerpts.get(formatLocation(location)) ??
    (queryKey.length > 0 ? readExcerpt(resolve(root, location.file), location.line) : undefined)
}

/** One route check: a dev server, a browser and its visitors. Whoever makes one must close it. */
export class RouteCheck {
  readonly #options: ResolvedCheckOptions
  readonly #output: Output
  readonly #scrubber = new Scrubber()
  readonly #stopping = new AbortController()
  readonly #resources: { close(): Promise<void> }[] = []
  #session: Promise<Session> | undefined
  #isClosed = false

  constructor(options: ResolvedCheckOptions, output = SILENCE) {
    this.#options = options
    this.#output = output
  }

  /** The patterns of the routes that a run would report. Absent where it would not go by a route table. */
  async listRoutes(): Promise<string[] | undefined> {
    const session = await (this.#session ??= this.#open())
    return session.options.all && session.table ? (await selectRoutes(session)).own : undefined
  }

  /** With `only`, no other route is reported, or loaded unless a link is needed from it. */
  async run(only?: readonly string[]): Promise<Conclusion> {
    const [options, scrubber] = [this.#options, this.#scrubber]
    const session = await (this.#session ??= this.#open())
    const { project } = session.plugin
    const root = findLocalRoot(project, options.cwd)
    const baseline = options.baseline
      ? readNamedBaseline(options.baseline, options.cwd, root)
      : readProjectBaseline(project, root)
    const workspace = options.fix === 'write' ? new Workspace(session.plugin) : undefined
    // First to close, so that a signal has put the files back before anything else can end the process.
    if (workspace) this.#resources.unshift(workspace)

    const match = createMatcher(baseline?.entries ?? [])
    const schedule = new Schedule(session, match)
    const selection = await selectRoutes(session)
    const loaded = await loadPages(schedule, {
      ...selection,
      own: selection.own.filter((each) => only?.includes(each) ?? true),
    })
    const mayFix = workspace && loaded.problems.length === 0 && !session.signal.aborted
    const fixing = mayFix ? await new Fixer(schedule, workspace, match).run(loaded.results) : undefined
    const { results } = fixing ?? loaded
    const unmeasured = project.minImpact ? await measureImpacts(results, session, match) : []
    if (this.#isClosed) throw new Error('The check was interrupted.')
    shareRisks(results)
    const problems = [
      ...loaded.problems,
      ...unmeasured,
      ...(session.signal.aborted ? [String(session.signal.reason)] : []),
    ]
    const editLines = (audits: Audit[]): string[] =>
      fixing
        ? fixingLines(fixing, audits, session)
        : options.fix === 'print'
          ? dryRunLines(audits, results, session)
          : []
    const check = createCheck({ ...loaded, results, problems }, session, only !== undefined)
    return conclude(check, {
      options,
      baseline,
      scrubber,
      root,
      getExcerpt: createExcerptReader(results, root),
      editLines,
    })
  }

  /** An error's message, with nothing in it that must not be shown. */
  describeError(error: unknown): string {
    return redactText(this.#scrubber.text(getErrorMessage(error).replace('[prefetch-guard] ', '')))
  }

  async close(): Promise<void> {
    this.#isClosed = true
    this.#stopping.abort()
    for (const resource of this.#resources.splice(0))
      await resource.close().catch((error: unknown) => void debug.caught('close the browser or the dev server', error))
  }

  async #keep<Resource extends { close(): Promise<void> }>(opening: Promise<Resource>): Promise<Resource> {
    const resource = await opening
    this.#resources.push(resource)
    if (this.#isClosed) await this.close().then(() => Promise.reject(new Error('The check was interrupted.')))
    return resource
  }

  async #open(): Promise<Session> {
    const [options, output, scrubber] = [this.#options, this.#output, this.#scrubber]
    // A damaged baseline or storage state, or a missing browser, should stop the check before it has cost any time.
    if (options.baseline) readNamedBaseline(options.baseline, options.cwd)
    const profiles = listVisitors(options)
    let browser = await this.#keep(launchBrowser())

    const starts = options.start !== undefined || options.url === undefined
    const server = starts ? await this.#keep(startDevServer(options, output.printAppLine)) : undefined
    const address = (await server?.url) ?? new URL(options.url!)
    const given = new URL(address.pathname.replace(/\/?$/, '/'), address)
    const certificate = await readCertificate(given, options.timeoutMs)
    if (certificate) {
      // A browser can be given a certificate only as it starts.
      await browser.close()
      browser = await this.#keep(launchBrowser(certificate))
    }
    browser.on('disconnected', () =>
      this.#stopping.abort(
        'The browser died, so the check stopped early. If the machine ran out of memory, lower --workers.',
      ),
    )
    const plugin = await connectToPlugin(given, { timeoutMs: options.timeoutMs, certificate, isStarting: starts })
    const table = (await plugin.ask('routes', {})) ?? undefined
    const base = given.pathname === '/' ? new URL(table?.base ?? plugin.project.base, given) : given
    const findRoute = createRouteFinder(table)
    const exclusions = new Exclusions(options.exclude, base, findRoute)
    const say = (line: string): void => void (this.#isClosed || output.say(inert(redactText(scrubber.text(line)))))
    const setting = { base, options, scrubber, plugin, exclusions }
    return {
      ...setting,
      visitors: await Promise.all(profiles.map((profile) => openVisitor(profile, browser, setting))),
      comparer: compares(options) ? createComparer(findLocalRoot(plugin.project, options.cwd)) : undefined,
      comparisons: new Map(),
      certificate,
      table,
      findRoute,
      startedAt: starts ? performance.now() : undefined,
      signal: this.#stopping.signal,
      waits: new WeakMap(),
      progress: { say, begin: () => output.begin() },
    }
  }
}
