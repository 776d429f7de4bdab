import { LRUCache } from 'lru-cache'
import type { Audit, Finding } from '../core/finding.ts'
import { redactText } from '../core/keys/redact.ts'
import { formatCounts, groupFindings, type Group } from '../reporters/groups.ts'
import { formatListing } from '../reporters/listing.ts'
import { getFaultId, suggestIgnoreEntry, MANY, getFaultPlaceId } from '../reporters/repeats.ts'
import { formatSilencedCount } from '../reporters/silenced.ts'
import { formatBriefly, heading, type GetExcerpt } from '../reporters/terminal.ts'
import type { Host } from './host.ts'

const MOST_REMEMBERED = 100_000

/** Prints each finding and each notice once. A finding that goes away and comes back is news again. */
export class Announcer {
  readonly #logger: Pick<Host, 'warn'>
  readonly #getExcerpt: GetExcerpt
  readonly #said = new LRUCache<string, true>({ maxSize: MOST_REMEMBERED, sizeCalculation: () => 1 })
  /** For each fault, the first few pages that had it. */
  readonly #pages = new LRUCache<string, Map<string, Finding>>({
    maxSize: MOST_REMEMBERED,
    sizeCalculation: () => MANY,
  })

  constructor(logger: Pick<Host, 'warn'>, getExcerpt: GetExcerpt) {
    this.#logger = logger
    this.#getExcerpt = getExcerpt
  }

  #isNews(name: string): boolean {
    if (this.#said.has(name)) return false
    this.#said.set(name, true)
    return true
  }

  /** Counts the page, and returns the fault's findings at the moment when it becomes widespread. */
  #spread(finding: Finding, page: string): Group | undefined {
    const pages = this.#pages.get(getFaultId(finding)) ?? new Map<string, Finding>()
    if (pages.size === MANY) return undefined
    this.#pages.set(getFaultId(finding), pages.set(page, finding))
    return pages.size === MANY ? ([...pages.values()] as Group) : undefined
  }

  notice(text: string, page?: string): void {
    if (this.#isNews(text)) this.#logger.warn(heading(redactText(page ? `${page}: ${text}` : text)))
  }

  announce({ name, from, findings, notices = [], silenced, faultyComments = [] }: Audit): void {
    for (const text of faultyComments) this.notice(text)
    for (const text of notices) this.notice(text, name)
    const news = new Set(findings.map(getFaultPlaceId).filter((item) => this.#isNews(item)))
    const fresh = findings.filter((finding) => news.has(getFaultPlaceId(finding)))
    const blocks = formatListing(
      groupFindings(fresh).map((group) => ({ group })),
      this.#getExcerpt,
    )
    const title = heading(`${from ? `${from} → ${name}` : name}: ${formatCounts(fresh)}`)
    if (fresh.length > 0)
      this.#logger.warn(`\n${[title, ...blocks, formatSilencedCount([{ silenced }])].filter(Boolean).join('\n\n')}\n`)

    for (const finding of findings) {
      const repeats = this.#spread(finding, name)
      const offer = repeats && suggestIgnoreEntry(repeats)
      if (offer) this.#logger.warn(`${formatBriefly([finding], ` is now on ${MANY} pages`)}\n  ${offer}`)
    }
  }

  forgetFixed(before: Audit, after: Audit): void {
    const remaining = new Set(after.findings.map(getFaultPlaceId))
    for (const finding of before.findings) {
      if (remaining.has(getFaultPlaceId(finding))) continue
      this.#said.delete(getFaultPlaceId(finding))
      this.#pages.delete(getFaultId(finding))
    }
  }
}
