import type { CommentsIn } from '../../core/comments.ts'
import type { ProbeEvent, QueryKey } from '../../core/events.ts'
import type { Finding, Silenced } from '../../core/finding.ts'
import { judge, type Judgement } from '../../core/judge.ts'
import { covers, entryMatches } from '../../core/keys/match.ts'
import { redactText } from '../../core/keys/redact.ts'
import type { Locate } from '../../core/places/locations.ts'
import { judgeNavigation, showsPrefetching } from '../../core/navigation.ts'
import { plural } from '../../core/phrases.ts'
import { RULES } from '../../core/registry.ts'
import { withAllowances, type Settings } from '../../core/settings.ts'
import type { SourceAnswers } from '../../core/source-answers.ts'
import { MOST_EVENTS } from '../../runtime/probe/recorder.ts'
import { createEntry, createMatcher, type BaselineEntry, type MatchEntry } from '../../reporters/baseline/entry.ts'
import { describeProblem } from '../../core/text.ts'
import type { TestRecord, TestVerdict, WorkerConfig } from './contract.ts'
import { findReasonNotToJudge, loadsPage } from './test-scope.ts'

// The first use of a locale takes milliseconds, which every test file would pay as it loads this.
const overflowNotice = (): string =>
  `A test passed the limit of ${plural(MOST_EVENTS, 'event')}, so it could not be checked. Give it fewer queries, or call allowFetch() to leave it unchecked.`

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
    (match ??= createMatcher(baseline.filter((entry) => entry.in === file)))(createEntry(file, finding)).length > 0
}

/** `expectPrefetched` asks about every fetch, one by one, whatever the severities are. */
function forAssertion(settings: Settings): Settings {
  const errors = Object.fromEntries(RULES.filter(({ reportsFetch }) => reportsFetch).map(({ id }) => [id, 'error']))
  const lists = Object.fromEntries(RULES.filter(({ checks }) => checks.list).map(({ id }) => [id, 'off']))
  return { ...settings, rules: { ...settings.rules, ...errors, ...lists } }
}

/** Opts out the queries whose loader did not run again, because the router had kept its result. */
function ignoreSkippedPrefetches({ events, prefetchedEarlier }: TestRecord): ProbeEvent[] {
  const skipped = new Set(prefetchedEarlier)
  for (const event of events) if (event.type === 'prefetch') skipped.delete(event.query)
  return events.flatMap<ProbeEvent>((event) =>
    event.type === 'key' && skipped.has(event.query) ? [event, { ...event, type: 'ignore' as const }] : event,
  )
}

export function judgeTest(
  test: TestRecord,
  config: WorkerConfig,
  { locate, source, commentsIn, advise }: SourceTools,
): TestVerdict {
  const { file, loadersEndedAt, isAssertion } = test
  const events = ignoreSkippedPrefetches(test)
  const allowed = [...test.allowed, ...test.expected.map(({ key }) => key)]
  const settings = withAllowances(isAssertion ? forAssertion(config.settings) : config.settings, allowed)
  const notJudged = findReasonNotToJudge(test, config.scope ?? 'all')
  // A test that failed may have stopped short of the code that reads a prefetch.
  // Reading stacks and source is slow, and of no use where nothing is judged.
  const tools = notJudged ? { locate: () => [] } : { locate, source, commentsIn }
  const options = { ...tools, settings, settled: !test.failed && !isAssertion }
  const judgement = judge({ kind: 'test', events, loadersEndedAt }, options)
  const segments = test.navigations.map(({ events, ...route }) => ({
    ...route,
    judgement: judgeNavigation(events, { ...options, locate, source, commentsIn }, { isTest: true }),
  }))
  const queries = [...judgement.load.queries.values()]
  const prefetches =
    notJudged !== 'two-clients' &&
    segments.length > 0 &&
    (segments.some((segment) => showsPrefetching(segment.judgement)) ||
      test.rendersRoute ||
      queries.some(({ server, browser }) => server.prefetches.length + browser.arrivals.length > 0))
  const isKnown = baselineTest(config, file)
  // What a test asserts must not change with the baseline, or while that is being updated.
  const isBaselined = (finding: Finding): boolean => !(isAssertion && finding.severity === 'error') && isKnown(finding)
  const baselined: BaselineEntry[] = []
  const silenced: Silenced[] = []
  const faultyComments: string[] = []

  function shown(judged: Judgement, url?: string): Finding[] {
    const findings = judged.findings.filter((finding) => !isBaselined(finding))
    baselined.push(...judged.findings.filter(isBaselined).map((finding) => createEntry(file, finding)))
    silenced.push(...judged.silenced)
    faultyComments.push(...judged.faultyComments)
    return advise && findings.length > 0 ? advise({ ...judged, findings }, url) : findings
  }

  const findings = notJudged || test.overflowed ? [] : shown(judgement)
  const navigations = segments.map(({ from, to, judgement }) => ({
    from: redactText(from),
    to: redactText(to),
    findings: prefetches ? shown(judgement, to) : [],
  }))
  const notices = [
    ...test.problems.map(describeProblem),
    test.overflowed && !notJudged && !allowed.some((prefix) => prefix.length === 0) && overflowNotice(),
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
      fetched: events.some((event) => event.type === 'fetch' && event.by === 'hook'),
      notJudged,
      isComponentTest: findings.length > 0 && !isAssertion && !loadsPage(test),
      ignoresMet: config.settings.ignore.flatMap((entry, index) =>
        queries.some(({ key }) => entryMatches(entry, key)) ? index : [],
      ),
      notices: [...new Set(notices.filter((notice) => typeof notice === 'string').map(redactText))],
      incomplete: test.failed || test.overflowed || notJudged === 'two-clients' || notices.some(Boolean),
    },
    unmet: test.expected.filter(({ key }) => !wasFetched(key)).map(({ key, site }) => ({ key, path: locate(site) })),
  }
}
