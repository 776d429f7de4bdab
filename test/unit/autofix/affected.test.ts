import { expect, test } from 'vitest'
import { findAffectedRoutes } from '../../../src/analysis/routes/affected.ts'
import { openSourceTree } from '../../../src/analysis/modules/source-tree.ts'
import { listNextRoutes } from '../../../src/analysis/routes/tables/folders.ts'
import { createTable } from '../../../src/analysis/routes/tables/table.ts'
import { findAffected } from '../../../src/check/verify/affected.ts'
import { writeSources } from '../../support/sources.ts'

const toUrl = (path?: string) => (path ? new URL(path, 'http://localhost') : undefined)

test.each([
  ['the edited route', { url: '/a' }, true],
  ['another route', { url: '/b' }, false],
  ['a click from the edited route', { url: '/b', from: '/a' }, true],
  ['a redirect to the edited route', { url: '/b', end: '/a' }, true],
  ['a URL that the table does not know', { url: '/c' }, true],
])('verification loads %s again: %j, %s', async (_, { url, from, end = url }, expected) => {
  const { root } = writeSources({ 'app/a/page.tsx': 'export default 1', 'app/b/page.tsx': 'export default 2' })
  const table = createTable(root, '/', listNextRoutes(root))!
  const plugin = {
    project: { root },
    ask: async (question, { files }) =>
      question === 'routes' ? table : findAffectedRoutes(openSourceTree(root), table.routes, files),
  }
  const isAffected = await findAffected(plugin, [{ edit: { files: [{ path: `${root}/app/a/page.tsx` }] } }])
  const outcomes = new Map([['guest', { reply: { url: toUrl(end) }, results: [] }]])
  expect(isAffected({ target: { url: toUrl(url), from: toUrl(from) }, outcomes })).toBe(expected)
})
