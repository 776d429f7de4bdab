import type { Route } from '../routes.ts'
import { defineRule, type Severity } from '../rule.ts'

export type UncheckedCause = 'no-url' | 'turned-away' | 'no-content'

const FIXES: Record<UncheckedCause, string> = {
  'no-url': 'Name a URL of it to the check, or link to it from a page that the check reaches.',
  'turned-away': 'Add a visitor who may see it, with `--as`, or name a URL of it that has content.',
  'no-content': 'Open it in a browser, and find out why it does not finish loading.',
}

/** The route check makes its findings from the route table, so it checks no load. */
export const uncheckedRoute = defineRule({ id: 'unchecked-route', severity: 'error', checks: {} })

/** `reason` is a whole sentence. */
export function reportUncheckedRoute(route: Route, cause: UncheckedCause, reason: string, severity: Severity) {
  return {
    rule: uncheckedRoute.id,
    cause,
    severity,
    queryKey: [],
    location: { file: route.file, line: route.line ?? 1, column: 1 },
    message: `\`${route.pattern}\` was not checked. ${reason}`,
    fix: `${FIXES[cause]} To leave it out, pass \`--exclude\`.`,
  }
}
