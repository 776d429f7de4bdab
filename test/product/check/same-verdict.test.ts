import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, run } from '../../support/processes.ts'
import { useShop } from '../../support/shop.ts'

const RACES = `import { useQuery } from '@tanstack/react-query'

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds))
const answer = (name, ready) => ({ queryKey: [name], queryFn: () => ready().then(() => name) })
let batch

function WaitsForBoth() {
  const early = useQuery(answer('early', () => pause(10)))
  const late = useQuery(answer('late', () => pause(300)))
  return <p>{early.data && late.data ? early.data + late.data : 'Loading'}</p>
}

function ShowsOne() {
  const shown = useQuery(answer('shown', () => (batch ??= pause(100))))
  const unshown = useQuery(answer('unshown', () => (batch ??= pause(100))))
  return <button onClick={() => alert(unshown.data)}>{shown.data ?? 'Loading'}</button>
}

export const Page = () => <><WaitsForBoth /><ShowsOne /></>
`
const readsMinute = (inBrowser) => `import { useQuery } from '@tanstack/react-query'

const minute = import.meta.env.SSR ? 1 : ${inBrowser}
const eventsQuery = { queryKey: ['events', { minute }], queryFn: () => new Promise((end) => setTimeout(end, 10, [])) }

export const loader = (queryClient) => queryClient.prefetchQuery(eventsQuery)
export const Page = () => <p>{useQuery(eventsQuery).status}</p>
`

const app = useShop({
  pages: {
    races: RACES,
    once: readsMinute('localStorage.seen ? 1 : (localStorage.seen = 2)'),
    always: readsMinute('2'),
  },
  options: { minImpact: 'visible' },
})

async function listFindings(url) {
  const command = ['node', join(ROOT, 'dist/cli.js'), 'check', '--url', app.origin, '--json', url]
  const report = JSON.parse((await run(command, { cwd: app.files.root })).stdout)
  expect(report.problems).toEqual([])
  return report.audits[0].findings
}

test('under minImpact, an impact is what the page lacks without that one answer', async () => {
  const findings = await listFindings('/races')
  expect(findings.map(({ queryKey, impact, severity }) => `${queryKey} ${impact} ${severity}`).toSorted()).toEqual([
    'early visible error',
    'late visible error',
    'shown visible error',
    'unshown none warn',
  ])
  expect(findings.at(-1).queryKey).toEqual(['unshown'])
}, 240_000)

test('keys that differ in one load only, as when the minute turns, are no finding', async () => {
  expect(await listFindings('/always')).toMatchObject([{ rule: 'key-mismatch' }])
  expect(await listFindings('/once')).toEqual([])
}, 240_000)
