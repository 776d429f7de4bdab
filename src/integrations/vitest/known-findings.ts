// The reporter's account of what is set aside: the baseline and the `ignore` option.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { TestProject, TestSpecification } from 'vitest/node'
import { groupBy } from '../../core/group-by.ts'
import { formatKey } from '../../core/keys/format.ts'
import { relativePath } from '../../core/places/paths.ts'
import { plural } from '../../core/phrases.ts'
import type { ResolvedOptions } from '../../core/options.ts'
import { createMatcher, createEntry, isRoute, type BaselineEntry } from '../../reporters/baseline/entry.ts'
import { createMask } from '../../reporters/baseline/mask.ts'
import {
  isUpdatingBaseline,
  listStaleEntries,
  readBaseline,
  updateBaseline,
  type WasSought,
} from '../../reporters/baseline/file.ts'
import { inert } from '../../core/text.ts'
import type { RunResults, SeenTest } from './run-results.ts'

export type GuardedProjects = Map<TestProject, ResolvedOptions>

export function baselinePath(project: TestProject, { test, baseline }: ResolvedOptions): string | undefined {
  const file = test.baseline ?? baseline
  return file && resolve(project.config.root, file)
}

/** With those that failed the test, since a shard need not know that its merge will update the baseline. */
function listFound({ project, outcome, audit }: SeenTest): BaselineEntry[] {
  const file = relativePath(project.config.root, resolve(project.vitest.config.root, audit.file!))
  const shown = [outcome, ...outcome.navigations].flatMap(({ findings }) => findings)
  const entries = [...outcome.baselined, ...shown.map((finding) => createEntry(file, finding))]
  return project.name ? entries.map((entry) => ({ ...entry, project: project.name })) : entries
}

/** An entry was sought if its test file is gone, or ran whole in each project that has it. */
function createSoughtTest(
  path: string,
  projects: TestProject[],
  { files }: RunResults,
  everyFile: TestSpecification[],
): WasSought {
  const { config } = projects[0]!.vitest
  const byScope = groupBy(
    [...everyFile, ...files].filter(({ project }) => projects.includes(project)),
    ({ project, moduleId }) => relativePath(project.config.root, moduleId),
  )
  // A baseline above the root may serve other packages, whose files are not below it.
  const isShared = relativePath(config.root, path).startsWith('../')
  return (entry) => {
    // The route check may keep its entries in the same file.
    if (isRoute(entry.in)) return false
    // Of the projects that `--project` leaves out, nothing is known.
    if (config.project.length > 0 && !projects.some(({ name }) => name === entry.project)) return false
    const owners = byScope.get(entry.in)
    if (!owners) return !isShared && !projects.some(({ config: { root } }) => existsSync(resolve(root, entry.in)))
    const whole = owners.filter((file) => 'isWhole' in file && file.isWhole).map(({ project }) => project)
    return owners.every(({ project }) => whole.includes(project))
  }
}

function settleBaseline(
  path: string,
  projects: TestProject[],
  results: RunResults,
  wasSought: WasSought,
  isFullRun: boolean,
): string[] {
  const [{ vitest, config }] = projects as [TestProject]
  const name = inert(relativePath(vitest.config.root, path))
  const seen = results.seen.filter(({ project }) => projects.includes(project))
  if (isUpdatingBaseline()) {
    const masked = [...groupBy(seen, ({ project }) => project.config.root)].flatMap(([root, tests]) => {
      const { maskEntry } = createMask(root)
      return tests.flatMap(listFound).map((entry) => maskEntry(entry))
    })
    const { length } = updateBaseline(path, config.root, masked, wasSought)
    return [`Wrote ${plural(length, 'entry', 'entries')} to the baseline ${name}.`]
  }
  const found = seen.flatMap(({ outcome }) => outcome.baselined)
  const known = readBaseline(path, config.root)
  if (!known) return [`The baseline ${name} does not exist yet. Run with PREFETCH_GUARD_UPDATE=1 to record it.`]
  return [
    `The baseline ${name} hides ${plural(found.length, 'finding')}.`,
    ...(isFullRun ? listStaleEntries(known, new Set(found.flatMap(createMatcher(known))), wasSought) : []),
  ]
}

/** Updates each baseline if asked to, and returns the lines that tell of it. */
export function settleBaselines(
  guarded: GuardedProjects,
  results: RunResults,
  everyFile: TestSpecification[],
  isFullRun: boolean,
): string[] {
  const users = new Map<string, TestProject[]>()
  for (const [project, options] of guarded) {
    const path = baselinePath(project, options)
    if (path) users.set(path, [...(users.get(path) ?? []), project])
  }
  if (users.size === 0 && isUpdatingBaseline())
    return [
      'PREFETCH_GUARD_UPDATE is set, but neither of the options baseline and test.baseline names a file to write.',
    ]
  return [...users].flatMap(([path, projects]) =>
    settleBaseline(path, projects, results, createSoughtTest(path, projects, results, everyFile), isFullRun),
  )
}

export function staleIgnoreLines(guarded: GuardedProjects, { seen }: RunResults): string[] {
  const listKeys = (project: TestProject): string[] =>
    guarded.get(project)?.settings.ignore.map(({ queryKey }) => formatKey(queryKey)) ?? []
  const stale = new Set([...guarded.keys()].flatMap(listKeys))
  for (const { project, outcome } of seen)
    for (const index of outcome.ignoresMet) stale.delete(listKeys(project)[index]!)
  if (stale.size === 0) return []
  return [
    'These ignore entries no longer match anything in the tests. Remove those that no page needs:',
    ...[...stale].map((key) => `  ${inert(key)}`),
  ]
}
