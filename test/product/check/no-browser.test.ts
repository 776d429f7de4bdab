// These tests on a machine with no Chrome. Scripts stand in for the installers, so nothing is downloaded.
import { chmodSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { scratchCopy } from '../../support/dev-server.ts'
import { run } from '../../support/processes.ts'

function testWith(installer) {
  const { root, write, remove } = scratchCopy(undefined, 'no-browser')
  onTestFinished(remove)
  write('browser', `#!/bin/sh\nPATH='${process.env.PATH}' exec '${process.env.CHROME_PATH}' "$@"`)
  for (const name of ['apt-get', 'npx']) write(name, `#!/bin/sh\ncd '${root}'\n${installer}`)
  for (const name of ['browser', 'apt-get', 'npx']) chmodSync(join(root, name), 0o755)
  symlinkSync(process.execPath, join(root, 'node'))
  return run(['node', 'node_modules/vitest/vitest.mjs', 'run', 'test/unit/transform/instrument'], {
    env: { PATH: root, CHROME_PATH: '', PLAYWRIGHT_BROWSERS_PATH: root },
  })
}

test('one line says what to install, when no installer works', async () => {
  const { status, output } = await testWith('echo "No network" >&2; exit 1')
  expect([status, output.replace(/ RUN .*/, '').trim()]).toEqual([
    1,
    'The tests need Chrome or Chromium, and none starts here: install one, or set CHROME_PATH to its path.',
  ])
})

test('they pass once an installer has brought a browser', async () => {
  expect(await testWith('/bin/ln -sf browser chromium')).toMatchObject({ status: 0 })
})
