import { expect, test } from 'vitest'
import { createSourceAnswers } from '../../../src/analysis/answers.ts'
import { DEFAULT_SETTINGS } from '../../../src/core/settings.ts'
import { THIS_MACHINE } from '../../../src/dev-server/machine.ts'
import { PageAudits } from '../../../src/dev-server/page-audits.ts'
import { loadFetch, locate, POSTS, toEvents } from '../../support/events.ts'
import { writeSources } from '../../support/sources.ts'

test.for([
  ['export const loader = (queryClient) => queryClient.prefetchQuery(other)', { findings: [{ queryKey: POSTS }] }],
  [
    'export const load = (db) => db.query(postsQuery)',
    { findings: [], exempt: [{ reason: 'Nothing in this app has prefetched yet.' }] },
  ],
])("a navigation's fetch is a finding only in an app that prefetches somewhere: %s", ([code, audit]) => {
  const audits = new PageAudits({
    settings: DEFAULT_SETTINGS,
    source: createSourceAnswers(writeSources({ 'other.ts': code }).root),
    sources: { getPath: ({ file }) => file, getExcerpt() {}, offer() {}, baselineNote() {} },
    announcer: { announce() {}, forgetFixed() {} },
    createLocator: () => locate,
    findRoute() {},
    review: (_, { findings }) => ({ findings }),
  })
  const navigation = { from: '/', sequence: 1, revisit: false, underWay: false }
  const events = toEvents(loadFetch(POSTS, { commits: 0 }))
  const status = { phase: 'quiet', problems: [] }
  audits.receive({ load: 'load-1', url: '/posts', navigation, offset: 0, events, status }, THIS_MACHINE)
  expect(audits.report(THIS_MACHINE).navigations).toMatchObject([audit])
})
