import { describe, expect, test } from 'vitest'
import { fetchAudits } from '../support/browser.ts'
import { navigate } from '../support/navigation.ts'
import { useStack } from './driver.ts'
import { HOSTS, WORKER_HOSTS } from './hosts.ts'

describe.for(HOSTS)('on $host', ({ flags, readyText }) => {
  const stack = useStack('react-router', ['react-router', 'dev', ...flags], { readyText })
  const check = (name) => stack.check(`/${name}`, `app/routes/${name}.tsx`)

  test.for(['correct', 'faulty'])('the %s page', check)

  test('requests at once keep their own findings', () => stack.checkAtOnce('app/routes/numbered.tsx'))

  if (flags.length > 0) return

  test('--all goes by its route table', async () => {
    expect(await stack.checkAll('/{linked,numbered,stale,trpc}')).toMatchObject({
      '/correct': 'checked',
      '/faulty': 'checked',
      '/trpc': 'not-checked',
    })
  })

  test("tRPC's options proxy", () => check('trpc'))

  test("a later navigation's data request is not a page load", async () => {
    const { page, auditWhenIdle } = await check('correct')
    const [response] = await Promise.all([page.waitForResponse(/faulty\.data/), page.getByText('Next').click()])
    await page.getByText('comments').waitFor()
    expect(response.headers()['server-timing']).toBeUndefined()
    expect((await auditWhenIdle()).findings).toEqual([])
    expect(JSON.stringify(await fetchAudits(stack.origin))).not.toContain('navigated')
  })

  test('links lead to a route that nothing prefetches for, and to one that fetches twice', async () => {
    const { page } = await check('correct')
    await navigate(page, () => page.getByText('Stale').click(), '/stale')
    await stack.checkLink(page, 'Linked', 'app/routes/linked.tsx')
    await stack.checkLink(page, 'Stale', 'app/routes/stale.tsx')
  })
})

describe('on Cloudflare without AsyncLocalStorage', () => {
  const command = ['react-router', 'dev', ...WORKER_HOSTS[0].flags]
  const stack = useStack('react-router', command, { env: { CLOUDFLARE_ENV: 'bare' } })

  test('the app runs, one line names the flag, and the route check does not pass', async () => {
    await stack.warmUp('/correct')
    const { status, output } = await stack.run('prefetch-guard', 'check', '--url', stack.origin, '/correct')
    expect([status, output]).toEqual([2, expect.stringContaining('browser alone')])
    expect(stack.log().match(/nodejs_als/g)).toHaveLength(1)
  })
})
