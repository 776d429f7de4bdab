import { LRUCache } from 'lru-cache'
import type { Logger } from 'vite'
import type { Audit } from '../audit/finding.ts'
import { groupFindings, identityOf } from '../report/groups.ts'
import { formatGroup, heading, type ExcerptOf } from '../report/terminal.ts'
import { formatCounts } from '../report/text.ts'

const MOST_REMEMBERED = 100_000
const MOST_GROUPS = 50

/** Prints each finding and each notice once. A finding that goes away and comes back is news again. */
export class Announcer {
  readonly #logger: Logger
  readonly #excerptOf: ExcerptOf
  readonly #said = new LRUCache<string, true>({ maxSize: MOST_REMEMBERED, sizeCalculation: () => 1 })

  constructor(logger: Logger, excerptOf: ExcerptOf) {
    this.#logger = logger
    this.#excerptOf = excerptOf
  }

  #isNews(name: string): boolean {
    if (this.#said.has(name)) return false
    this.#said.set(name, true)
    return true
  }

  notice(text: string, page?: string): void {
    if (this.#isNews(text)) this.#logger.warn(heading(page ? `${page}: ${text}` : text))
  }

  announce({ name, findings, notices = [] }: Audit): void {
    for (const text of notices) this.notice(text, name)
    const fresh = findings.filter((finding) => this.#isNews(identityOf(finding)))
    if (fresh.length === 0) return
    const groups = groupFindings(fresh)
    const blocks = groups.slice(0, MOST_GROUPS).map((group) => formatGroup(group, this.#excerptOf))
    if (groups.length > blocks.length)
      blocks.push(`And ${groups.length - blocks.length} more, which the JSON report lists.`)
    this.#logger.warn(`\n${[heading(`${name}: ${formatCounts(fresh)}`), ...blocks].join('\n\n')}\n`)
  }

  forgetFixed(before: Audit, after: Audit): void {
    const remaining = new Set(after.findings.map(identityOf))
    for (const identity of before.findings.map(identityOf)) if (!remaining.has(identity)) this.#said.delete(identity)
  }
}
