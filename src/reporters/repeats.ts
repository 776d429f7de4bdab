// One query that is behind findings on many pages or in many tests.
import type { Finding } from '../core/finding.ts'
import { maskKey } from '../core/keys/mask-ids.ts'
import { formatPlace, formatTitle } from './groups.ts'
import { getKeyName, prefixSource, sharedPrefix } from '../core/keys/prefix.ts'
import { inert } from '../core/text.ts'

/** A fault that this many pages or tests have is more likely meant than a mistake. */
export const MANY = 3

/** The same for one fault of one query, whatever its ids and wherever it is read. */
export function getFaultId(finding: Finding): string {
  return JSON.stringify([formatTitle(finding), getKeyName(finding.queryKey), maskKey(finding.queryKey)])
}

/** The same for one fault of one query at one line, whatever its ids. */
export function getFaultPlaceId(finding: Finding): string {
  return `${getFaultId(finding)} ${formatPlace(finding)}`
}

/** Offers the one `ignore` entry that covers the findings, if there is one. They must be of one rule. */
export function suggestIgnoreEntry(findings: readonly Finding[]): string | undefined {
  const prefix = sharedPrefix(findings.map(({ queryKey }) => queryKey))
  const entry = prefix && `{ queryKey: ${prefixSource(prefix)}, rules: ['${findings[0]!.rule}'] }`
  return entry && inert(`If that is meant, one \`ignore\` entry settles it: ${entry}`)
}
