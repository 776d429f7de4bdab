import type { Reporter, Vitest } from 'vitest/node'
import { FAILURE_NAME } from './contract.ts'

// Vitest 4.1 moved its reporters, and then warns of the old place.
const OLD_PLACE = 'vitest/reporters'

function withoutFindings({ state }: Vitest, report: () => void): void {
  const results = state
    .getTestModules()
    .flatMap((module) => [module, ...module.children.allTests()])
    .flatMap((test) => Reflect.get(test, 'task').result ?? [])
  const errors = results.map((result: { errors?: Error[] }) => result.errors)
  for (const result of results) result.errors &&= result.errors.filter(({ name }: Error) => name !== FAILURE_NAME)
  try {
    report()
  } finally {
    results.forEach((result, index) => (result.errors = errors[index]))
  }
}

/** Vitest's GitHub reporter would annotate a finding once more for each test that it fails. This keeps findings from it. */
export async function annotateFindingsOnce(vitest: Vitest): Promise<void> {
  const { reporters } = vitest.config
  const index = reporters.findIndex((reporter) => Array.isArray(reporter) && reporter[0] === 'github-actions')
  if (index < 0) return
  const [, options] = reporters[index] as [string, object]
  const GitHubReporter =
    (await import('vitest/node')).GithubActionsReporter ?? (await import(OLD_PLACE)).GithubActionsReporter
  const reporter = new GitHubReporter(options)
  // Vitest 3 has the first of these hooks, and later versions the second.
  const hook = 'onFinished' in reporter ? 'onFinished' : 'onTestRunEnd'
  const annotate: (...args: unknown[]) => void = Reflect.get(reporter, hook).bind(reporter)
  Reflect.set(reporter, hook, (...args: unknown[]) => withoutFindings(vitest, () => annotate(...args)))
  reporters[index] = reporter as Reporter
}
