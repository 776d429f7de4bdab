import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { expect, onTestFinished } from 'vitest'
import { scratchCopy } from './dev-server.ts'
import { ROOT, run } from './processes.ts'

/** Runs a real Playwright suite, and holds each test to the end of its title. Returns the results by the rest of it. */
export async function runPlaywright(spec, env) {
  const { root, remove } = scratchCopy()
  onTestFinished(remove)
  const report = join(root, 'report.json')
  const { output } = await run(
    ['node', join(ROOT, 'node_modules/@playwright/test/cli.js'), 'test', spec, '--reporter=list,json'],
    {
      cwd: join(ROOT, 'test/fixtures/playwright'),
      env: { ...env, OUTPUT: join(root, 'output'), PLAYWRIGHT_JSON_OUTPUT_NAME: report },
    },
  )
  const specs = JSON.parse(readFileSync(report, 'utf8')).suites.flatMap((suite) => suite.specs)
  const results = specs.map(
    ({
      title,
      tests: [
        {
          annotations,
          results: [{ status, error, parallelIndex }],
        },
      ],
    }) => {
      expect(status, `${title}\n${output}`).toBe(title.split(': ')[1])
      const failure = stripVTControlCharacters(error?.message ?? '')
      return [
        title.split(': ')[0],
        { failure, location: error?.location, parallelIndex, notes: annotations.map(({ description }) => description) },
      ]
    },
  )
  return { output, results: Object.fromEntries(results) }
}
