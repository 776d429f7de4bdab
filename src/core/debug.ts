import { createDebug } from 'obug'
import { redactText } from './keys/redact.ts'

/** What `DEBUG=prefetch-guard:*` prints. Pass it names, paths and reasons, and never a query's data. */
export interface Debugger {
  /** Says why something was left out. */
  skipped(subject: string, reason: string): void
  /** Shows an exception that goes no further. `action` completes "Could not …". */
  caught(action: string, error: unknown): void
}

function describeError(error: unknown): string {
  if (!(error instanceof Error)) return `a thrown ${typeof error}`
  const text = error.stack ?? String(error)
  // A parser quotes its input, which may be a query's data.
  return error.name === 'SyntaxError' ? text.replace(error.message, '…') : text
}

export function createDebugger(scope: string): Debugger {
  const debug = createDebug(`prefetch-guard:${scope}`)
  const print = (getText: () => string): void => void (debug.enabled && debug('%s', redactText(getText())))
  return {
    skipped: (subject, reason) => print(() => `Skipped ${subject}: ${reason}`),
    caught: (action, error) => print(() => `Could not ${action}: ${describeError(error)}`),
  }
}
