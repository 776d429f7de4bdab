import { expect, test } from 'vitest'
import { useStack } from './driver.ts'

const stack = useStack('astro', ['astro', 'dev'])
const check = (name) => stack.check(`/${name}`, `src/pages/${name}.astro`, `src/${name}.tsx`)

test('a hydrated island and a client:only one are correct', async () => {
  const { page, auditWhenIdle } = await check('correct')
  await page.getByText('account', { exact: true }).waitFor()
  expect((await auditWhenIdle()).findings).toEqual([])
})

test('faults are found in the frontmatter and in an island', () => check('faulty'))
