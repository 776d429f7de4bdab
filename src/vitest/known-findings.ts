// The reporter's account of what is set aside: the baseline and the `ignore` option.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { normalizePath } from 'vite'
import type { TestProject } from 'vitest/node'
import { formatKey } from '../audit/keys/format.ts'
import { relativePath } from '../audit/places/paths.ts'
import { plural } from '../audit/phrases.ts'
import type { ResolvedOptions } from '../options.ts'
import { isUpdatingBaseline, readBaseline, staleEntryLines, updateBaseline } from '../report/baseline.ts'
import { inert } from '../report/text.ts'
import type { RunResults } from './run-results.ts'

export type GuardedProjects = Map<TestProject, ResolvedOptions>

export function baselinePath(project: TestProject, { test, baseline }: ResolvedOptions): string | undefined {
  const file = test.baseline ?? baseline
  return file && resolve(project.config.root, file)
}

function settleBaseline(path: string, projects: TestProject[], results: RunResults, isFullRun: boolean): string[] {
  const name = inert(relativePath(projects[0]!.vitest.config.root, path))
  const found = results.seen
    .filter(({ project }) => projects.includes(project))
    .flatMap(({ outcome }) => outcome.baselined)
  function wasSeenWhole(scope: string): boolean {
    // The route check may keep its entries in the same file.
    if (scope.startsWith('/')) return false
    const files = projects.map(({ config }) => normalizePath(resolve(config.root, scope)))
    return files.every((file) => results.files.get(file) ?? !existsSync(file))
  }
  if (isUpdatingBaseline())
    return [`Wrote ${plural(updateBaseline(path, found, wasSeenWhole), 'entry', 'entries')} to the baseline ${name}.`]
  const known = readBaseline(path)
  if (!known) return [`The baseline ${name} does not exist yet. Run with PREFETCH_GUARD_UPDATE=1 to record it.`]
  return [
    `The baseline ${name} hides ${plural(found.length, 'finding')}.`,
    ...(isFullRun ? staleEntryLines(known, found, wasSeenWhole) : []),
  ]
}

/** Updates each baseline if asked to, and returns the lines that tell of it. */
export function settleBaselines(guarded: GuardedProjects, results: RunResults, isFullRun: boolean): string[] {
  const users = new Map<string, TestProject[]>()
  for (const [project, options] of guarded) {
    const path = baselinePath(project, options)
    if (path) users.set(path, [...(users.get(path) ?? []), project])
  }
  if (users.size === 0 && isUpdatingBaseline())
    return [
      'PREFETCH_GUARD_UPDATE is set, but neither of the options baseline and test.baseline names a file to write.',
    ]
  return [...users].flatMap(([path, projects]) => settleBaseline(path, projects, results, isFullRun))
}

export function staleIgnoreLines(guarded: GuardedProjects, { seen }: RunResults): string[] {
  const keysOf = (project: TestProject): string[] =>
    guarded.get(project)?.settings.ignore.map(({ queryKey }) => formatKey(queryKey)) ?? []
  const stale = new Set([...guarded.keys()].flatMap(keysOf))
  for (const { project, outcome } of seen) for (const index of outcome.ignoresMet) stale.delete(keysOf(project)[index]!)
  if (stale.size === 0) return []
  return [
    'These ignore entries no longer match anything in the tests. Remove those that no page needs:',
    ...[...stale].map((key) => `  ${inert(key)}`),
  ]
}
