import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { formatEdit } from '../../../src/autofix/format.ts'
import { ROOT } from '../../support/processes.ts'
import { writeSources } from '../../support/sources.ts'

const edit = (path: string, before: string, after: string) => [
  { path, before: Buffer.from(before), after: Buffer.from(after) },
]

test.each([
  ['a();\n', 'a();\nb(1);\n'],
  ['a( )\n', 'a( )\nb( 1 )\n'],
])("the project's formatter is used only on a file that it has formatted: %j", (before, after) => {
  const { root } = writeSources({ 'package.json': '{ "devDependencies": { "oxfmt": "*" } }' })
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'))
  const [file] = formatEdit(root, edit(join(root, 'a.ts'), before, `${before}b( 1 )\n`))
  expect(Buffer.from(file!.after).toString()).toBe(after)
})
