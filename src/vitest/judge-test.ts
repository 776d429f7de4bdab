import type { CommentsIn } from '../audit/comments.ts'
import type { QueryKey } from '../audit/events.ts'
import type { Finding, Silenced } from '../audit/finding.ts'
import { judge, type Judgement } from '../audit/judge.ts'
import { covers, entryMatches } from '../audit/keys/match.ts'
import type { Locate } from '../audit/places/locations.ts'
import { judgeNavigation, showsPrefetching } from '../audit/navigation.ts'
import { plural } from '../audit/phrases.ts'
import { withAllowances } from '../audit/settings.ts'
import type { SourceAnswers } from '../audit/source-answers.ts'
import { MOST_EVENTS } from '../probe/recorder.ts'
import { createMatcher, entryFor, type BaselineEntry, type MatchEntry } from '../report/baseline-entry.ts'
import { describeProblem } from '../report/text.ts'
import type { TestRecord, TestVerdict, WorkerConfig } from './contract.ts'

const UNOWNED_CLIENT =
  'Concurrent tests used a QueryClient that could not be traced to one of them, so its queries were not judged. Create it inside the test, or run these tests in sequence.'
// The first use of a locale takes milliseconds, which every test file would pay as it loads this.
const overflowNotice = (): string =>
  `A test passed the limit of ${plural(MOST_EVENTS, 'event')}, so its audit is incomplete and has no findings.`

/** What the judging needs from the machine that has the source. */
export interface SourceTools {
  locate: Locate
  source?: SourceAnswers
  commentsIn?: CommentsIn
  /** Rewrites the findings' advice from the source. It is called only for findings that will be shown. */
  advise?(judgement: Judgement, url?: string): Finding[]
}

function baselineTest({ baseline = [] }: WorkerConfig, file: string): (finding: Finding) => boolean {
  if (baseline === 'all') return () => true
  let match: MatchEntry | undefined
  return (finding) =>
    (match ??= createMatcher(baseline.filter((entry) => entry.in === file)))(entryFor(file, finding)).length > 0
}

export function judgeTest(
  test: TestRecord,
  config: WorkerConfig,
  { locate, source, commentsIn, advise }: SourceTools,
): TestVerdict {
  const { events, file } = test
  const settings = withAllowances(config.settings, [...test.allowed, ...test.expected.map(({ key }) => key)])
  // A test that failed may have stopped short of the code that reads a prefetch.
  const options = { settings, locate, source, commentsIn, settled: !test.failed }
  const judgement = judge({ kind: 'test', events }, options)
  const legs = test.navigations.map(({ events, ...route }) => ({
    ...route,
    judgement: judgeNavigation(events, options, { isTest: true }),
  }))
  const queries = [...judgement.load.queries.values()]
  const hydrates =
    events.some(({ type }) => type === 'arrive') || queries.some(({ server }) => server.prefetches.length > 0)
  const outOfScope = config.scope === 'hydrated' && !hydrates
  const prefetches = hydrates || legs.some((leg) => showsPrefetching(leg.judgement))
  const isBaselined = baselineTest(config, file)
  const baselined: BaselineEntry[] = []
  const silenced: Silenced[] = []
  const faultyComments: string[] = []

  function shown(judged: Judgement, url?: string): Finding[] {
    const findings = judged.findings.filter((finding) => !isBaselined(finding))
    baselined.push(...judged.findings.filter(isBaselined).map((finding) => entryFor(file, finding)))
    silenced.push(...judged.silenced)
    faultyComments.push(...judged.faultyComments)
    return advise && findings.length > 0 ? advise({ ...judged, findings }, url) : findings
  }

  const findings = outOfScope || test.overflowed ? [] : shown(judgement)
  const navigations = legs.map(({ from, to, judgement }) => ({
    from,
    to,
    findings: prefetches ? shown(judgement, to) : [],
  }))
  const notices = [
    ...test.problems.map(describeProblem),
    test.sawUnownedClient && UNOWNED_CLIENT,
    test.overflowed && overflowNotice(),
  ]
  const wasFetched = (prefix: QueryKey): boolean =>
    queries.some(({ key, browser }) => browser.fetches.some(({ by }) => by !== 'stream') && covers(prefix, key))

  return {
    outcome: {
      findings,
      navigations,
      baselined,
      silenced,
      faultyComments,
      queries: queries.length,
      outOfScope,
      ignoresMet: config.settings.ignore.flatMap((entry, index) =>
        queries.some(({ key }) => entryMatches(entry, key)) ? index : [],
      ),
      notices: [...new Set(notices.filter((notice) => typeof notice === 'string'))],
      incomplete: test.failed || notices.some(Boolean),
    },
    unmet: test.expected.filter(({ key }) => !wasFetched(key)).map(({ key, site }) => ({ key, path: locate(site) })),
  }
}
