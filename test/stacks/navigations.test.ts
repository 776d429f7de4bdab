import { describe, expect, test } from 'vitest'
import { fetchAudits } from '../support/browser.ts'
import { markedFindings, summarize } from '../support/markers.ts'
import { fetchNavigations, navigate } from '../support/navigation.ts'
import { useStack } from './driver.ts'

const stack = useStack('navigations', ['vite'])
const marked = (name, file = 'src/routes.tsx') => markedFindings(stack.directory, file, name)

async function open(path) {
  const page = await stack.browser.newPage()
  const first = await navigate(page, () => page.goto(stack.origin + path))
  const follow = (name) => navigate(page, () => page.click(`#${name}`), `/${name}`)
  const fetched = () => page.evaluate(() => window.fetched)
  return { page, first, follow, fetched }
}

// First, while this dev server has seen no prefetch.
test('a verdict does not wait for another route to prefetch', async () => {
  const { follow } = await open('/tanstack/home')
  expect(summarize((await follow('forgotten')).audit.findings)).toEqual(marked('forgotten'))
})

describe.for(['tanstack', 'react-router'])('%s', (router) => {
  test('each cause is found at its hook, with its cost', async () => {
    const { follow } = await open(`/${router}/home`)
    const audits = {}
    for (const name of ['forgotten', 'slow', 'chained', 'suspended', 'rows', 'misspelt', 'twice']) {
      audits[name] = (await follow(name)).audit
      expect(summarize(audits[name].findings), name).toEqual(marked(name))
    }
    expect(audits.slow).toMatchObject({ name: `/${router}/slow`, from: `/${router}/forgotten`, settled: true })
    const [{ cost, message }] = audits.forgotten.findings
    expect(cost).toMatchObject({ requests: 1, bytes: '"forgotten"'.length })
    expect(cost.milliseconds).toBeGreaterThan(0)
    expect(message).toContain('The visitor waited')
    expect(audits.chained.findings.map(({ message }) => message.includes('in 2 round trips'))).toEqual([false, true])
    expect(audits.rows.findings).toMatchObject([{ count: 3, cost: { requests: 3 } }])
    expect(audits.twice.findings[0].cost.milliseconds).toBe(0)
    expect(stack.log()).toContain('fetch-on-navigation (key-differs)')
    expect((await fetchAudits(stack.origin)).flatMap(({ findings }) => findings)).toEqual([])
  })

  test('correct routes are silent, though they fetch', async () => {
    const { page, follow, fetched } = await open(`/${router}/home`)
    const findings = []
    for (const name of ['prefetched', 'unawaited', 'deliberate', 'commands'])
      findings.push(...(await follow(name)).audit.findings)
    await page.hover('#hovered')
    await page.waitForFunction(() => client.getQueryData(['hovered']))
    findings.push(...(await follow('hovered')).audit.findings)
    const { audit } = await follow('later')
    await page.getByText('tip', { exact: true }).waitFor()
    // Data from an earlier visit, refreshed in the background.
    findings.push(...(await follow('hovered')).audit.findings)
    findings.push(...(await fetchNavigations(stack.origin)).find(({ id }) => id === audit.id).findings)
    expect(findings).toEqual([])
    // How often the pointer enters the link depends on the layout.
    expect((await fetched()).toSorted().join(' ')).toMatch(
      /^commands deliberate deliberate enabled-later (hovered ){3,}mounted prefetched tip unawaited$/,
    )
  })

  test('data that changes nothing on the page is said to', async () => {
    const { follow } = await open(`/${router}/home`)
    expect((await follow('shortcuts')).audit.findings).toMatchObject([{ cause: 'not-prefetched', impact: 'none' }])
  })

  test('back is not judged, and leaves what is known of its route', async () => {
    const { page, follow, fetched } = await open(`/${router}/home`)
    const { audit } = await follow('uncached')
    await follow('home')
    const { view } = await navigate(page, () => page.goBack())
    expect(await fetched()).toEqual(['uncached', 'uncached'])
    expect(view).toMatchObject({ revisit: true, warnings: 0 })
    expect(await fetchNavigations(stack.origin)).toContainEqual(audit)
  })

  test('a HydrationBoundary is right on the first visit, and too late on the second', async () => {
    const { page, follow } = await open(`/${router}/home`)
    expect((await follow('hydrated')).audit.findings).toEqual([])
    await follow('home')
    await page.evaluate(() => client.setQueryData(['hydrated'], 'old', { updatedAt: Date.now() - 120_000 }))
    const { findings } = (await follow('hydrated')).audit
    expect(summarize(findings)).toEqual(marked('hydrated'))
    expect(findings[0].message).toContain("before the loader's data was hydrated")
  })

  test('a navigation that another interrupts leaves no audit, and spoils none', async () => {
    const { page } = await open(`/${router}/home`)
    const slow = async () => (await fetchNavigations(stack.origin)).filter(({ name }) => name === `/${router}/slow`)
    const before = await slow()
    const { audit } = await navigate(page, () => page.click('#slow').then(() => page.click('#forgotten')), '/forgotten')
    expect(summarize(audit.findings)).toEqual(marked('forgotten'))
    await expect.poll(slow).toEqual(before)
  })

  test('the first load counts, and so does a navigation that code starts', async () => {
    const { page, first } = await open(`/${router}/slow`)
    await expect
      .poll(async () =>
        summarize((await fetchNavigations(stack.origin)).find(({ id }) => id === first.view.load).findings),
      )
      .toEqual(marked('slow'))
    expect(first.audit.from).toBe('')
    const { audit } = await navigate(page, () => page.evaluate(() => go('/forgotten?page=2')), '?page=2')
    expect(summarize(audit.findings)).toEqual(marked('forgotten'))
  })
})

test('Vue Router', async () => {
  const { page, follow } = await open('/vue/home')
  expect(summarize((await follow('forgotten')).audit.findings)).toEqual(marked('forgotten', 'src/vue.ts'))
  expect((await follow('later')).audit.findings).toEqual([])
  await page.getByText('mounted', { exact: true }).waitFor()
})

test("a page's heap stays flat over 1,000 navigations", { timeout: 300_000 }, async () => {
  const { page } = await open('/react-router/home')
  const devtools = await page.context().newCDPSession(page)
  async function heapAfter(from, to) {
    await page.evaluate(
      async ([from, to]) => {
        for (let number = from; number < to; number += 1) {
          const [name, paragraphs] = number % 2 ? ['rows', 3] : ['uncached', 1]
          await go(`/${name}?visit=${number}`)
          while (document.querySelectorAll('p').length !== paragraphs)
            await new Promise((resolve) => setTimeout(resolve))
        }
      },
      [from, to],
    )
    const { view } = await navigate(page, () => page.click('#home'), '/home')
    await page.evaluate(() => performance.clearMeasures())
    await devtools.send('HeapProfiler.collectGarbage')
    return { navigations: view.sequence, heap: (await devtools.send('Runtime.getHeapUsage')).usedSize }
  }
  const [early, late] = [await heapAfter(0, 100), await heapAfter(100, 1000)]
  expect(late.navigations).toBeGreaterThanOrEqual(1000)
  expect(late.heap - early.heap).toBeLessThan(5_000_000)
})
