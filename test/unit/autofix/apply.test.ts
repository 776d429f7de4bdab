import { spawnSync } from 'node:child_process'
import { chmodSync, linkSync, lstatSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { applyChanges } from '../../../src/autofix/apply.ts'
import { assertUnlocked } from '../../../src/autofix/lock.ts'
import { scratchCopy } from '../../support/dev-server.ts'

function project() {
  const files = scratchCopy()
  onTestFinished(files.remove)
  for (const file of ['app/a.ts', 'app/b.ts', 'app/node_modules/c/index.js', 'outside/d.ts']) files.write(file, 'old')
  const root = join(files.root, 'app')
  symlinkSync('../outside', join(root, 'linked'))
  symlinkSync('node_modules/c/index.js', join(root, 'vendored.js'))
  symlinkSync('b.ts', join(root, 'alias.ts'))
  files.write('app/frozen.ts', 'old')
  chmodSync(join(root, 'frozen.ts'), 0o444)
  linkSync(join(files.root, 'outside/d.ts'), join(root, 'twin.ts'))
  const change = (file, before = 'old') => ({
    path: join(root, file),
    before: Buffer.from(before),
    after: Buffer.from('new'),
  })
  return { files, root, change }
}

test.for([
  ['../outside/d.ts', 'old', "outside the project's root"],
  ['linked/d.ts', 'old', "outside the project's root"],
  ['node_modules/c/index.js', 'old', 'in node_modules'],
  ['vendored.js', 'old', 'in node_modules'],
  ['frozen.ts', 'old', 'is read-only'],
  ['twin.ts', 'old', 'is a hard link'],
  ['b.ts', 'older', 'has changed since it was read'],
  ['deleted.ts', 'old', 'has changed since it was read'],
])('a change to %s is refused, and so is the rest of its edit', ([file, before, reason]) => {
  const { files, root, change } = project()
  expect(() => applyChanges(root, [change('a.ts'), change(file, before)])).toThrow(reason)
  expect(['app/a.ts', 'app/b.ts', 'app/vendored.js', 'outside/d.ts'].map(files.read)).toEqual(Array(4).fill('old'))
})

test('a link inside the root stays a link, and no draft is left', () => {
  const { files, root, change } = project()
  const names = readdirSync(root)
  applyChanges(root, [change('alias.ts')])
  expect([files.read('app/b.ts'), lstatSync(join(root, 'alias.ts')).isSymbolicLink()]).toEqual(['new', true])
  expect(readdirSync(root)).toEqual(names)
})

test('when one file cannot be written, the others are put back', () => {
  const { files, root, change } = project()
  // The name leaves no room for that of a draft.
  const long = `${'b'.repeat(250)}.ts`
  files.write(`app/${long}`, 'old')
  expect(() => applyChanges(root, [change('a.ts'), change(long)])).toThrow('b.ts could not be written')
  expect([files.read('app/a.ts'), files.read(`app/${long}`)]).toEqual(['old', 'old'])
})

test('a lock holds only while its process lives', () => {
  const { files, root } = project()
  files.write('app/node_modules/.prefetch-guard-fix.lock', String(process.pid))
  expect(() => assertUnlocked(root)).toThrow(`process ${process.pid}, is editing this project`)
  files.write('app/node_modules/.prefetch-guard-fix.lock', String(spawnSync('node', ['--version']).pid))
  expect(() => assertUnlocked(root)).not.toThrow()
})
