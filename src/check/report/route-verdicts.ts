// A check's result as one verdict for each route, for a test runner.
import { resolve } from 'node:path'
import type { Audit, RouteStatus } from '../../core/finding.ts'
import { inert } from '../../core/text.ts'
import { summarizeRun } from '../../reporters/run-summary.ts'
import { isFailure } from './check.ts'
import type { Conclusion } from './conclude.ts'

export interface RouteVerdict {
  /** Why its test fails, as the terminal prints it. */
  failure?: string
  /** The first error's line, as `path:line:column`. */
  place?: string
  /** Why its test is skipped. */
  skip?: string
  warnings?: string
}

function judgeAudits(audits: Audit[], { root, getExcerpt }: Conclusion, maxWarnings: number): RouteVerdict {
  const summarize = (severities: string[]): ReturnType<typeof summarizeRun> =>
    summarizeRun(
      audits.map((audit) => ({
        ...audit,
        findings: audit.findings.filter(({ severity }) => severities.includes(severity)),
      })),
      getExcerpt,
    )
  const warnings = summarize(['warn'])
  const hasTooMany = warnings.groups.flat().length > maxWarnings
  const { groups, blocks } = summarize(hasTooMany ? ['error', 'warn'] : ['error'])
  const unaudited = audits.filter(isFailure).map(({ name, notices = [] }) => inert(`${name}: ${notices.join(' ')}`))
  const location = groups[0]?.[0].location
  return {
    failure: [...blocks, ...new Set(unaudited)].join('\n\n') || undefined,
    place: location && `${resolve(root, location.file)}:${location.line}:${location.column}`,
    warnings: (!hasTooMany && warnings.blocks.join('\n\n')) || undefined,
  }
}

function explainSkip({ status, reason }: RouteStatus): string | undefined {
  return status === 'unchanged' ? 'It is unchanged.' : reason
}

/** By pattern. The verdict under `''` is on the pages of no route. */
export function judgeRoutes(conclusion: Conclusion, maxWarnings: number): Record<string, RouteVerdict> {
  const { routes = [] } = conclusion.report
  const verdicts = routes.map((status): [string, RouteVerdict] => {
    const audits = conclusion.audits.filter(({ route }) => route === status.route)
    return [status.route, { ...judgeAudits(audits, conclusion, maxWarnings), skip: explainSkip(status) }]
  })
  const others = conclusion.audits.filter(({ route }) => routes.length === 0 || route === undefined)
  return Object.fromEntries([...verdicts, ['', judgeAudits(others, conclusion, maxWarnings)]])
}
