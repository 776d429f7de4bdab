import type { Reporter, TestModule, Vitest } from 'vitest/node'
import { FAILURE_NAME } from './contract.ts'

function withoutFindings(modules: readonly TestModule[], report: () => void): void {
  const results = modules
    .flatMap((module) => [...module.children.allTests()])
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
export async function annotateFindingsOnce({ config }: Vitest): Promise<void> {
  const index = config.reporters.findIndex((reporter) => Array.isArray(reporter) && reporter[0] === 'github-actions')
  if (index < 0) return
  const [, options] = config.reporters[index] as [string, object]
  const { GithubActionsReporter } = await import('vitest/node')
  const reporter = new GithubActionsReporter(options)
  const onTestRunEnd = reporter.onTestRunEnd.bind(reporter)
  reporter.onTestRunEnd = (modules, errors) => withoutFindings(modules, () => onTestRunEnd(modules, errors))
  config.reporters[index] = reporter as Reporter
}
