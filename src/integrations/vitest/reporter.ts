import { formatCounts } from '../../reporters/groups.ts'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Reporter, TestModule, TestProject, TestSpecification, Vitest } from 'vitest/node'
import type { Report } from '../../core/finding.ts'
import type { ResolvedOptions } from '../../core/options.ts'
import { isUpdatingBaseline, readBaseline } from '../../reporters/baseline/file.ts'
import { readExcerpt } from '../../reporters/excerpt.ts'
import { isGitHubActions, publishToGitHub } from '../../reporters/github.ts'
import { summarizeRun } from '../../reporters/run-summary.ts'
import { formatCommentNotes } from '../../reporters/silenced.ts'
import { heading } from '../../reporters/terminal.ts'
import { inert } from '../../core/text.ts'
import { OWN_DIRECTORY } from '../vite/environment.ts'
import { CONTEXT_KEY, type WorkerConfig } from './contract.ts'
import { describeCoverage } from './coverage.ts'
import { findDefaultScope } from './default-scope.ts'
import { baselinePath, settleBaselines, staleIgnoreLines, type GuardedProjects } from './known-findings.ts'
import { gatherResults, type RunResults } from './run-results.ts'
import { toPublicReport } from '../../reporters/json.ts'

const MACHINE_REPORTERS = ['json', 'junit', 'tap', 'tap-flat']

function provideConfig(project: TestProject, options: ResolvedOptions): void {
  const path = baselinePath(project, options)
  // Read even for an update, so that a damaged file stops the run and is not overwritten.
  const known = (path && readBaseline(path, project.config.root)) || []
  const config: WorkerConfig = {
    settings: options.settings,
    scope: options.test.scope ?? (project.config.browser.enabled ? findDefaultScope(project.config.root) : undefined),
    navigations: options.test.navigations ?? false,
    root: project.config.root,
    // Only plain data reaches a worker.
    aliases: project.vite.config.resolve.alias.flatMap(({ find, replacement }) =>
      typeof find === 'string' ? { find, replacement } : [],
    ),
    ownDirectory: OWN_DIRECTORY,
    baseline: path === undefined ? undefined : isUpdatingBaseline() ? 'all' : known,
  }
  project.provide(CONTEXT_KEY as never, config as never)
}

/** Sums up a run. The tests have been judged and failed in their workers, so this works under any other reporter. */
export class PrefetchGuardReporter implements Reporter {
  readonly #vitest: Vitest
  readonly #guarded: GuardedProjects = new Map()

  constructor(vitest: Vitest) {
    this.#vitest = vitest
  }

  guard(project: TestProject, options: ResolvedOptions): void {
    this.#guarded.set(project, options)
    provideConfig(project, options)
  }

  // The baseline may have changed since the last run of watch mode.
  onWatcherRerun(): void {
    for (const [project, options] of this.#guarded) provideConfig(project, options)
  }

  async onTestRunEnd(modules: readonly TestModule[]): Promise<void> {
    const { config, logger } = this.#vitest
    const results = gatherResults(modules, config.root)
    const audits = results.seen.flatMap(({ audit, navigations }) => [audit, ...navigations])
    // Vitest has shown each error's code frame already.
    const { groups, opening, blocks } = summarizeRun(audits, ({ file, line }, { severity }) =>
      severity === 'warn' ? readExcerpt(resolve(config.root, file), line) : undefined,
    )
    const everyFile = await this.#listTestFiles()
    const isFullRun = this.#isFullRun(results, everyFile)
    const counts = formatCounts(groups.flat()).replace(/^n/, 'N')
    const { headline, notes: unjudged } = describeCoverage(results, counts)
    const notes = [
      ...unjudged,
      ...new Set(audits.flatMap(({ notices = [] }) => notices.map(inert))),
      ...formatCommentNotes(audits).map(inert),
      ...settleBaselines(this.#guarded, results, everyFile, isFullRun),
      ...(isFullRun ? staleIgnoreLines(this.#guarded, results) : []),
    ]
    this.#writeReports(results)

    const names = config.reporters.map((reporter) => (Array.isArray(reporter) ? reporter[0] : ''))
    // Those reporters may be writing a document to standard output.
    const print = (text: string): void =>
      names.some((name) => MACHINE_REPORTERS.includes(name)) ? logger.error(text) : logger.log(text)
    print(`${[...opening, ...blocks, [heading(headline), ...notes].join('\n')].join('\n\n')}\n`)
    // A shard leaves its annotations to the merge, or each would appear twice.
    if (isGitHubActions() && !names.includes('blob')) publishToGitHub(groups, headline, config.root, print)
  }

  /** Whatever the filters on files are. A run with no entries to account for is spared the search. */
  async #listTestFiles(): Promise<TestSpecification[]> {
    const hasEntries = [...this.#guarded.values()].some(
      ({ test, baseline, settings }) => test.baseline || baseline || settings.ignore.length > 0,
    )
    return hasEntries ? this.#vitest.globTestSpecifications() : []
  }

  #isFullRun({ files }: RunResults, everyFile: TestSpecification[]): boolean {
    const { testNamePattern, project } = this.#vitest.config
    const ran = new Set(files.map(({ moduleId }) => moduleId))
    return !testNamePattern && project.length === 0 && everyFile.every(({ moduleId }) => ran.has(moduleId))
  }

  #writeReports({ seen }: RunResults): void {
    const resolvePath = (project: TestProject): string | undefined => {
      const file = this.#guarded.get(project)?.test.outputFile
      return file && resolve(this.#vitest.config.root, file)
    }
    for (const path of new Set([...this.#guarded.keys()].map(resolvePath))) {
      if (!path) continue
      const tests = seen
        .filter(({ project }) => resolvePath(project) === path)
        .sort((a, b) => a.audit.file!.localeCompare(b.audit.file!, 'en'))
      const hasNavigations = [...this.#guarded].some(
        ([project, { test }]) => test.navigations && resolvePath(project) === path,
      )
      const report: Report = {
        version: 1,
        audits: tests.map(({ audit }) => audit),
        navigations: hasNavigations ? tests.flatMap(({ navigations }) => navigations) : undefined,
      }
      mkdirSync(dirname(path), { recursive: true })
      writeFileSync(path, `${JSON.stringify(toPublicReport(report), undefined, 2)}\n`)
    }
  }
}
