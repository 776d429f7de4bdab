import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, expect, test, type RunnerTestCase } from 'vitest'
import type { CheckOptions } from '../../check/options.ts'
import { startCheckProcess } from '../node/check-process.ts'
import type { RouteTests } from '../node/protocol.ts'
import { FAILURE_NAME } from './contract.ts'

export type RouteTestOptions = Omit<CheckOptions, 'all' | 'crawl' | 'fix' | 'fixDryRun' | 'unsafe'>

const WITHOUT_TABLE = 'the pages that links lead to'
const OUTSIDE_TABLE = 'the pages of no route'

/** In a workspace, Vitest's working directory is not the app's. */
function findPackage(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder
  return dirname(folder) === folder ? process.cwd() : findPackage(dirname(folder))
}

function createFailure(message: string, place?: string): Error {
  const stack = `${FAILURE_NAME}: ${message.split('\n')[0]}${place ? `\n    at ${place}` : ''}`
  return Object.assign(new Error(message), { name: FAILURE_NAME, stack })
}

/** Adds a test for each route of the app, which loads it from the real dev server in a real browser. Await it. */
export async function testRoutes(options: RouteTestOptions = {}): Promise<void> {
  const { call, close } = startCheckProcess()
  const { testPath } = expect.getState()
  const patterns = await call('open', { cwd: testPath && findPackage(dirname(testPath)), ...options, all: true })
    .then(() => call('listRoutes', null))
    .catch((error: Error) => close().then(() => Promise.reject(createFailure(error.message))))
  afterAll(close, 60_000)

  let running: Promise<RouteTests> | undefined
  /** The first test loads the routes of all that will run, side by side. */
  async function run(task: RunnerTestCase): Promise<RouteTests> {
    const names = (task.suite ?? task.file).tasks.filter(({ mode }) => mode === 'run').map(({ name }) => name)
    const only = patterns?.filter((pattern) => names.includes(pattern))
    const results = await call('testRoutes', only && only.length < patterns!.length ? only : null).finally(close)
    if (results.annotations.length > 0) process.stdout.write(`\n${results.annotations.join('\n')}\n`)
    return results
  }

  const others = patterns ? (options.urls?.length ? [OUTSIDE_TABLE] : []) : [WITHOUT_TABLE]
  for (const name of [...(patterns ?? []), ...others]) {
    test(name, { timeout: 0, retry: 0 }, async ({ task, skip }) => {
      const { verdicts, problems } = await (running ??= run(task))
      const { failure, place, warnings, skip: reason } = verdicts[others.includes(name) ? '' : name]!
      if (warnings) console.warn(warnings)
      if (failure || problems.length > 0)
        throw createFailure([failure, ...problems].filter(Boolean).join('\n\n'), place)
      if (reason) skip(reason)
      // For a config that requires an assertion in every test.
      expect(failure).toBeUndefined()
    })
  }
}
