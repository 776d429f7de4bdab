import { expect, test } from 'vitest'
import { reportUncheckedRoute } from '../../../../src/core/rules/unchecked-route.ts'

test.for([
  ['no-url', 'Name a URL of it'],
  ['turned-away', '`--as`'],
  ['no-content', 'Open it in a browser'],
])("%s points at the route's file, with its remedy", ([cause, remedy]) => {
  const route = { pattern: '/orders/$id', file: 'src/routes.tsx', line: 7, modules: [] }
  expect(reportUncheckedRoute(route, cause, 'A reason.', 'warn')).toMatchObject({
    severity: 'warn',
    location: { file: 'src/routes.tsx', line: 7 },
    message: '`/orders/$id` was not checked. A reason.',
    fix: expect.stringContaining(remedy),
  })
})
