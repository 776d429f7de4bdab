import type { Finding } from '../../core/finding.ts'
import { getEntryId } from '../../reporters/baseline/entry.ts'
import { getFaultPlaceId } from '../../reporters/repeats.ts'
import type { TestOutcome } from './contract.ts'

function listFindings({ findings, navigations }: TestOutcome): Finding[] {
  return [...findings, ...navigations.flatMap((segment) => segment.findings)]
}

/** The findings of a test's latest attempt that none before it had. */
export function newsIn(latest: TestOutcome, earlier: TestOutcome | undefined): Finding[] {
  const known = new Set(earlier && listFindings(earlier).map(getFaultPlaceId))
  return listFindings(latest).filter((finding) => !known.has(getFaultPlaceId(finding)))
}

/** A finding is not flakiness. An attempt may pass only because the one before it filled a cache, so their findings add up. */
export function addAttempt(earlier: TestOutcome | undefined, latest: TestOutcome): TestOutcome {
  if (!earlier) return latest
  const news = new Set(newsIn(latest, earlier))
  const hidden = new Set(earlier.baselined.map(getEntryId))
  const onlyNews = (findings: Finding[]): Finding[] => findings.filter((finding) => news.has(finding))
  return {
    ...latest,
    findings: [...earlier.findings, ...onlyNews(latest.findings)],
    navigations: [
      ...earlier.navigations,
      ...latest.navigations
        .map((segment) => ({ ...segment, findings: onlyNews(segment.findings) }))
        .filter(({ findings }) => findings.length > 0),
    ],
    baselined: [...earlier.baselined, ...latest.baselined.filter((entry) => !hidden.has(getEntryId(entry)))],
    silenced: latest.silenced.length > earlier.silenced.length ? latest.silenced : earlier.silenced,
    faultyComments: [...new Set([...earlier.faultyComments, ...latest.faultyComments])],
    queries: Math.max(earlier.queries, latest.queries),
    fetched: earlier.fetched || latest.fetched,
    notJudged: earlier.notJudged && latest.notJudged,
    incomplete: earlier.incomplete || latest.incomplete,
    ignoresMet: [...new Set([...earlier.ignoresMet, ...latest.ignoresMet])],
  }
}
