import { resolve } from 'node:path'
import type { TestModule, TestProject } from 'vitest/node'
import type { Audit, Finding, Location } from '../../core/finding.ts'
import { redactText } from '../../core/keys/redact.ts'
import { relativePath } from '../../core/places/paths.ts'
import { FAILURE_NAME, type GuardMeta, type TestOutcome } from './contract.ts'

export interface SeenTest {
  project: TestProject
  outcome: TestOutcome
  audit: Audit
  navigations: Audit[]
  /** It stands for the loads of a file that no one test owns. */
  isFile: boolean
}

export interface RunResults {
  /** How many tests ran, with queries or without. */
  ran: number
  seen: SeenTest[]
  /** Each file of the run, once for each of its projects. It is whole if all of its tests ran to their end. */
  files: { project: TestProject; moduleId: string; isWhole: boolean }[]
}

/** Workers name files from their project's root. A run names them from its own. */
function rebase<Found extends Pick<Finding, 'location' | 'callers' | 'related' | 'fixIn'>>(
  finding: Found,
  from: string,
  to: string,
): Found {
  const rename = (file: string): string => relativePath(to, resolve(from, file))
  const move = (location: Location): Location => ({ ...location, file: rename(location.file) })
  const { location, callers, related, fixIn } = finding
  return {
    ...finding,
    location: location && move(location),
    callers: callers?.map(move),
    fixIn: fixIn && rename(fixIn),
    related: related && { ...related, location: move(related.location) },
  }
}

function describeTask(module: TestModule, name: string | undefined, outcome: TestOutcome, root: string): SeenTest {
  const { project, moduleId } = module
  const { silenced, faultyComments, notices } = outcome
  const common = {
    kind: 'test',
    name: redactText(name ?? '(beforeAll, or a shared client)'),
    file: relativePath(root, moduleId),
    settled: true,
  } as const
  const rebased = (findings: Finding[]): Finding[] =>
    findings.map((finding) => rebase(finding, project.config.root, root))
  const audit: Audit = {
    ...common,
    incomplete: notices.length > 0 || undefined,
    notices: notices.length > 0 ? notices : undefined,
    notJudged: outcome.notJudged,
    baselined: outcome.baselined.length || undefined,
    silenced: silenced.length > 0 ? silenced.map((one) => rebase(one, project.config.root, root)) : undefined,
    faultyComments: faultyComments.length > 0 ? faultyComments : undefined,
    findings: rebased(outcome.findings),
  }
  const navigations = outcome.navigations.map(({ findings, ...route }) => ({
    ...common,
    ...route,
    findings: rebased(findings),
  }))
  return { project, outcome, audit, navigations, isFile: name === undefined }
}

const isOtherError = ({ name }: { name?: string }): boolean => name !== FAILURE_NAME

export function gatherResults(modules: readonly TestModule[], root: string): RunResults {
  const results: RunResults = { ran: 0, seen: [], files: [] }
  for (const module of modules) {
    const { project, moduleId } = module
    const shared = (module.meta() as GuardMeta).prefetchGuard
    // A file that a bail, an interrupt or a dead worker kept from running has no tests and no errors.
    const hasEnded = ['passed', 'failed'].includes(module.state()) && module.children.size > 0
    let whole = hasEnded && !module.errors().some(isOtherError) && !shared?.incomplete
    if (shared) results.seen.push(describeTask(module, undefined, shared, root))
    for (const test of module.children.allTests()) {
      const { state, errors = [] } = test.result()
      const outcome = (test.meta() as GuardMeta).prefetchGuard
      const ran = state === 'passed' || state === 'failed'
      const broke = state === 'failed' && errors.some(isOtherError)
      if (ran ? broke || outcome?.incomplete : test.options.mode !== 'todo') whole = false
      results.ran += Number(ran)
      if (ran && outcome) results.seen.push(describeTask(module, test.fullName, outcome, root))
    }
    results.files.push({ project, moduleId, isWhole: whole })
  }
  return results
}
