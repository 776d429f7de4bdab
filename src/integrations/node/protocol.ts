// What `check()` and `testRoutes()` say to the process that runs their check.
import type { CheckOptions } from '../../check/options.ts'
import type { RouteVerdict } from '../../check/report/route-verdicts.ts'
import type { CheckReport } from '../../core/finding.ts'

export interface RouteTests {
  verdicts: Record<string, RouteVerdict>
  /** What kept the run as a whole from being checked. */
  problems: string[]
  /** Commands for GitHub Actions. */
  annotations: string[]
}

/** Each call's parameter and its result. The first must be `open`. */
export interface Calls {
  open(options: CheckOptions): null
  check(parameter: null): CheckReport
  listRoutes(parameter: null): string[] | null
  testRoutes(only: string[] | null): RouteTests
}

export type Request = { [Name in keyof Calls]: { name: Name; parameter: Parameters<Calls[Name]>[0] } }[keyof Calls]
export type Response = { result: unknown } | { error: string }
