// The text of one comment: `prefetch-guard-ignore rule, other-rule: reason`.
import { LONGEST_REASON } from '../../core/comments.ts'
import { shorten } from '../../core/keys/format.ts'
import { redactText } from '../../core/keys/redact.ts'
import { quoteName } from '../../core/phrases.ts'
import { RULE_IDS, type RuleId } from '../../core/registry.ts'

export const MARKER = 'prefetch-guard-ignore'

const DIRECTIVE = new RegExp(`^${MARKER}([\\w-]*)([^:]*):?(.*)$`)
/** Advice shows the comment with this in place of a reason. */
const PLACEHOLDER = '<reason>'

export interface Directive {
  scope: 'next' | 'file'
  rules: RuleId[]
  reason: string
}

/** Completes "This comment silences nothing, because …". */
export interface InvalidComment {
  problem: string
}

const isRule = (name: string): name is RuleId => (RULE_IDS as readonly string[]).includes(name)
const quote = (text: string): string => quoteName(shorten(text, 60))

/** Takes what stands between a comment's delimiters. Gives nothing for a comment about something else. */
export function parseDirective(comment: string): Directive | InvalidComment | undefined {
  const line = comment
    .split(/[\r\n]+/)
    .map((part) => part.replace(/^[\s*/]+/, ''))
    .join(' ')
    .replace(/\s+/g, ' ')
    .trim()
  const [, suffix, list = '', rest = ''] = DIRECTIVE.exec(line) ?? []
  if (suffix === undefined) return undefined
  if (suffix !== '' && suffix !== '-file')
    return { problem: `${quote(MARKER + suffix)} is neither \`${MARKER}\` nor \`${MARKER}-file\`` }
  const names = list.split(/[ ,]/).filter(Boolean)
  const reason = rest.trim()
  if (names.length === 0) return { problem: 'it names no rule' }
  const unknown = names.find((name) => !isRule(name))
  // Without a colon, the words after the rules are a reason that was not set off.
  if (unknown && (reason || unknown === names[0])) return { problem: `${quote(unknown)} is not a rule` }
  if (!reason || reason === PLACEHOLDER) return { problem: 'it gives no reason after a colon' }
  return {
    scope: suffix ? 'file' : 'next',
    rules: names as RuleId[],
    reason: shorten(redactText(reason), LONGEST_REASON),
  }
}

export function formatDirective(rule: RuleId, reason: string): string {
  return `${MARKER} ${rule}: ${reason}`
}
