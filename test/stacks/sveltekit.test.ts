import { expect, test } from 'vitest'
import { useStack } from './driver.ts'

const stack = useStack('sveltekit', ['vite', 'dev'])
const check = (name) => stack.check(`/${name}`, `src/routes/${name}/+page.ts`, `src/routes/${name}/+page.svelte`)

test("a load with SvelteKit's fetch, and queries that wait for the mount, are correct", async () => {
  const { page, auditWhenIdle } = await check('correct')
  await page.getByText('viewport').waitFor()
  expect((await auditWhenIdle()).findings).toEqual([])
})

test('missing, mismatched and unused prefetches, and one that a comment settles', async () => {
  expect((await check('faulty')).audit.silenced).toMatchObject([{ queryKey: ['weather'] }])
})

test('a load with the global fetch requests its data twice', () => check('global-fetch'))

test('a link to a route that nothing prefetches for', async () => {
  await stack.warmUp('/linked')
  const { page } = await check('correct')
  await stack.checkLink(page, 'Linked', 'src/routes/linked/+page.svelte')
})

test('--all goes by its route table', async () => {
  expect(await stack.checkAll('/{linked,global-fetch}')).toEqual({
    '/correct': 'checked',
    '/faulty': 'checked',
    '/global-fetch': 'not-checked',
    '/linked': 'not-checked',
  })
})
