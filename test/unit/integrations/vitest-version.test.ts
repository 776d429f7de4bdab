import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { requireSupportedVitest } from '../../../src/integrations/vitest/version.ts'

function startWith(version) {
  const root = mkdtempSync(join(tmpdir(), 'version-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  mkdirSync(join(root, 'node_modules/vitest'), { recursive: true })
  writeFileSync(join(root, 'node_modules/vitest/package.json'), JSON.stringify({ version }))
  return () => requireSupportedVitest(root)
}

test.for(['2.9.0', '3.0.9', '3.1.4'])('Vitest %s is refused', (version) => {
  expect(startWith(version)).toThrow(`[prefetch-guard] Found Vitest ${version}, but needs Vitest 3.2 or later.`)
})

test.for(['3.2.0', '3.10.1', '4.0.0', '5.0.0-beta.1'])('Vitest %s is accepted', (version) => {
  expect(startWith(version)).not.toThrow()
})
