import { expect, test } from 'vitest'
import { useStack } from './driver.ts'

const stack = useStack('nuxt', ['nuxt', 'dev', '--host', 'localhost'], { readyText: 'Ready in' })

test('await suspense(), <ClientOnly> and a mounted flag are correct', async () => {
  const { page, auditWhenIdle } = await stack.check('/correct', 'app/pages/correct.vue')
  for (const text of ['account', 'viewport']) await page.getByText(text, { exact: true }).waitFor()
  expect((await auditWhenIdle()).findings).toEqual([])
})

test("faults are found on both sides, at paths from the project's directory", async () => {
  const { findingOf } = await stack.check('/faulty', 'app/pages/faulty.vue')
  expect(findingOf('missing-prefetch').fix).toContain('await suspense()')
})

test('requests at once keep their own findings', () => stack.checkAtOnce('app/pages/numbered.vue'))

test('a client that requests share is found', () =>
  stack.check('/correct?shared', 'app/plugins/vue-query.ts', 'app/pages/correct.vue'))

test('--all goes by its route table', async () => {
  expect(await stack.checkAll('/numbered')).toEqual({
    '/correct': 'checked',
    '/faulty': 'checked',
    '/numbered': 'not-checked',
    '/posts/:id()': 'not-checked',
  })
})
