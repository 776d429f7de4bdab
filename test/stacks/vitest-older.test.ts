import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { run } from '../support/processes.ts'
import { FIXTURE_SUITE } from '../support/suite.ts'
import { expectVerdicts, JSON_REPORTER, REPORTED } from '../support/verdicts.ts'
import { useStack } from './driver.ts'

describe.for(['3.2', '4.0'])('Vitest %s', (version) => {
  const stack = useStack(`vitest-${version}`)

  test('gives the fixture suite its verdicts, and GitHub each finding once', async () => {
    const path = (file) => join(stack.directory, file)
    cpSync(FIXTURE_SUITE, stack.directory, { recursive: true, filter: (file) => !file.endsWith('node_modules') })
    // Vitest 3 cannot construct a class that it spies on, with the plugin or without.
    if (version === '3.2') rmSync(path('spied.test.tsx'))
    writeFileSync(path('tsconfig.json'), '{ "compilerOptions": { "jsx": "react-jsx" } }')
    const { output } = await run(
      ['node', 'node_modules/vitest/vitest.mjs', 'run', ...JSON_REPORTER, '--reporter=github-actions'],
      {
        cwd: stack.directory,
        env: { OPTIONS: JSON.stringify(REPORTED), GITHUB_ACTIONS: 'true' },
      },
    )
    expect(expectVerdicts({ readJson: (file) => JSON.parse(readFileSync(path(file), 'utf8')) })).toBeGreaterThan(40)
    expect(output).toMatch(/^::error .*title=missing-prefetch::/m)
    expect(output).toMatch(/^::error .*expectFetch/m)
    expect(output).not.toMatch(/^::error .*PrefetchGuardError/m)
  })
})
