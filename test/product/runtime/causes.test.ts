import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { FIXTURE_APP, useDevServer } from '../../support/dev-server.ts'
import { markedFindings, summarize } from '../../support/markers.ts'

const FILE = 'src/scenarios/causes.tsx'
const app = useDevServer()
const browser = useBrowser()

test.for([
  'throughHelpers',
  'afterAnAwait',
  'undefinedStaleTime',
  'strayClient',
  'unsentError',
  'failedLate',
  'noHeadStart',
  'seedsTheRest',
  'builtByHand',
])('%s', async (name) => {
  const { audit, view } = await browser.load(`${app.origin}/causes/${name}`)
  const marked = markedFindings(FIXTURE_APP, FILE, name)
  expect(summarize(audit.findings)).toEqual(marked)
  expect(view.groups.map(({ ignoreAt }) => ignoreAt).sort()).toEqual(marked.map((mark) => mark.split(' ')[1]).sort())
})
