import { shorten } from '../core/keys/format.ts'
import { redactText } from '../core/keys/redact.ts'
import { inertKeepingTabs } from '../core/text.ts'

/** A line of the user's source as it may be shown: inert, short, and without credentials. */
export function showSourceLine(text: string): string {
  return inertKeepingTabs(shorten(redactText(text.slice(0, 2000)), 200))
}
