import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { scratchCopy } from './dev-server.ts'
import { ROOT, run } from './processes.ts'

export const FIXTURE_SUITE = join(ROOT, 'test/fixtures/suite')
export const VITEST = ['node', join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run']

/** A copy of the fixture suite, and a way to run the real Vitest on it. */
export function copySuite(name?) {
  const files = scratchCopy(FIXTURE_SUITE, name)
  onTestFinished(files.remove)
  const readJson = (file) => (existsSync(join(files.root, file)) ? JSON.parse(files.read(file)) : undefined)
  const vitest = (args, options = {}, env = {}) =>
    run([...VITEST, ...args], { cwd: files.root, env: { OPTIONS: JSON.stringify(options), ...env } })
  return { ...files, readJson, vitest }
}
