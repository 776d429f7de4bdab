import type { ProbeEvent } from '../audit/events.ts'
import type { Finding, RuleId } from '../audit/finding.ts'
import { judge } from '../audit/judge.ts'
import { covers, entryMatches } from '../audit/keys/match.ts'
import type { Locate } from '../audit/locations.ts'
import { MOST_EVENTS } from '../probe/recorder.ts'
import { entryFor, entryId } from '../report/baseline-entry.ts'
import { describeProblem } from '../report/text.ts'
import type { TestOutcome, WorkerConfig } from './contract.ts'
import type { RunningTest } from './running-tests.ts'

const FETCH_RULES: RuleId[] = [
  'missing-prefetch',
  'key-mismatch',
  'lost-prefetch',
  'refetch-after-hydration',
  'waterfall',
]

const UNOWNED_CLIENT =
  'Concurrent tests used a QueryClient that could not be traced to one of them, so its queries were not judged. Create it inside the test, or run these tests in sequence.'
const OVERFLOWED = `A test passed the limit of ${MOST_EVENTS.toLocaleString('en-US')} events, so its audit is incomplete and has no findings.`

export interface FinishedTest extends RunningTest {
  events: ProbeEvent[]
  /** The test's file, from the root. */
  file: string
  failed: boolean
}

export interface TestVerdict {
  outcome: TestOutcome
  unmet: RunningTest['expected']
}

export function judgeTest(
  test: FinishedTest,
  config: WorkerConfig,
  isKnown: (id: string) => boolean,
  locate: Locate,
): TestVerdict {
  const { events, file, recorder } = test
  const allowances = [...test.allowed, ...test.expected.map(({ key }) => key)].map((queryKey) => ({
    queryKey,
    rules: FETCH_RULES,
  }))
  const settings = { ...config.settings, ignore: [...config.settings.ignore, ...allowances] }
  // A test that failed may have stopped short of the code that reads a prefetch.
  const { findings, load } = judge({ kind: 'test', events }, { settings, locate, settled: !test.failed })
  const queries = [...load.queries.values()]
  const hydrates =
    events.some(({ type }) => type === 'arrive') || queries.some(({ server }) => server.prefetches.length > 0)
  const outOfScope = config.scope === 'hydrated' && !hydrates
  const judged = outOfScope || recorder.overflowed ? [] : findings
  const isBaselined = (finding: Finding): boolean => isKnown(entryId(entryFor(file, finding)))
  const notices = [
    ...test.problems.map(describeProblem),
    test.sawUnownedClient && UNOWNED_CLIENT,
    recorder.overflowed && OVERFLOWED,
  ]

  return {
    outcome: {
      findings: judged.filter((finding) => !isBaselined(finding)),
      baselined: judged.filter(isBaselined).map((finding) => entryFor(file, finding)),
      queries: queries.length,
      outOfScope,
      ignoresMet: config.settings.ignore.flatMap((entry, index) =>
        queries.some(({ key }) => entryMatches(entry, key)) ? index : [],
      ),
      notices: [...new Set(notices.filter((notice) => typeof notice === 'string'))],
      incomplete: test.failed || notices.some(Boolean),
    },
    unmet: test.expected.filter(
      ({ key }) =>
        !queries.some((query) => query.browser.fetches.some(({ by }) => by !== 'stream') && covers(key, query.key)),
    ),
  }
}
