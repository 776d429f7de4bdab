import { LRUCache } from 'lru-cache'
import type { ProbeEvent } from '../audit/events.ts'
import type { Audit, Report } from '../audit/finding.ts'
import { judge, type Judgement } from '../audit/judge.ts'
import { redactText } from '../audit/keys/redact.ts'
import type { Locate } from '../audit/locations.ts'
import type { LoadMessage, LoadStatus } from '../page/protocol.ts'
import type { PageView } from '../overlay/view.ts'
import type { Settings } from '../audit/settings.ts'
import type { SourceAnswers } from '../audit/source-answers.ts'
import { MOST_EVENTS } from '../probe/recorder.ts'
import type { Announcer } from './announcer.ts'
import { assessLoad } from './assess-load.ts'
import { viewPage, type Sources } from './page-view.ts'
import { MOST_KEPT_EVENTS, MOST_REQUESTS, type ServerRequest } from './server-requests.ts'

const MOST_URLS = 400

interface PageLoad {
  id: string
  name: string
  /** Its place among all loads, so that an older tab cannot overwrite a newer one's audit. */
  number: number
  events: ProbeEvent[]
  request: ServerRequest | undefined
  hasHeader: boolean
  hasGap: boolean
  wasSettled: boolean
  locate: Locate
}

interface Latest {
  number: number
  audit: Audit
  /** The last audit of this URL that was complete. */
  settled?: Audit
}

export interface PageAuditOptions {
  settings: Settings
  sources: Sources
  announcer: Announcer
  source: SourceAnswers
  /** Turns what the rules found on the route `name` into what is told: with fixes from the source, less the baseline. */
  review(name: string, judgement: Judgement): Pick<Audit, 'findings' | 'baselined'>
  createLocator(): Locate
  findRequest(id: string | undefined): ServerRequest | undefined
  isLibraryInProcess(): boolean
}

/** Whether the server's events alone could hold a finding, which spares most requests the judging. */
function isSuspect(event: ProbeEvent): boolean {
  return event.type === 'client'
    ? event.reused
    : event.type === 'read' && event.data === (event.infinite ? 'other' : 'pages')
}

/** Joins each page load with its request, judges it, and keeps the latest audit of each URL. */
export class PageAudits {
  readonly #options: PageAuditOptions
  readonly #loads = new LRUCache<string, PageLoad>({ max: MOST_REQUESTS, maxSize: MOST_KEPT_EVENTS })
  readonly #latest = new LRUCache<string, Latest>({ max: MOST_URLS })
  #count = 0

  constructor(options: PageAuditOptions) {
    this.#options = options
  }

  report(): Report {
    return {
      version: 1,
      audits: [...this.#latest.values()].map(({ audit }) => audit).sort((a, b) => (a.name < b.name ? -1 : 1)),
    }
  }

  /** Some faults need no browser to show, and one that crashes the render never gets one. */
  closeRequest(request: ServerRequest, failed: boolean): void {
    const server = request.events()
    if (!server.some(isSuspect)) return
    const { settings, createLocator, announcer, review } = this.#options
    const judgement = judge(
      { kind: 'page', server, browser: [] },
      { settings, locate: createLocator(), settled: false },
    )
    const name = redactText(request.url)
    const audit: Audit = { kind: 'page', name, settled: failed, ...review(name, judgement) }
    if (audit.findings.length === 0) return
    const claimed = [...this.#loads.values()].some((load) => load.request === request)
    if (!claimed) this.#store(audit, ++this.#count)
    announcer.announce(audit)
  }

  /** Returns what the page should show, once a batch of its messages is complete. */
  receive(message: LoadMessage): PageView[] {
    const load = this.#loads.get(message.load) ?? this.#open(message)
    load.hasGap ||= message.offset !== load.events.length || load.events.length > MOST_EVENTS * 2
    if (!load.hasGap) load.events.push(...message.events)
    this.#loads.delete(load.id)
    this.#loads.set(load.id, load, { size: load.events.length + (load.request?.events().length ?? 0) + 1 })
    return message.status ? [this.#judge(load, message.status)] : []
  }

  #open({ load: id, url, request }: LoadMessage): PageLoad {
    return {
      id,
      name: redactText(url),
      number: ++this.#count,
      events: [],
      request: this.#options.findRequest(request),
      hasHeader: request !== undefined,
      hasGap: false,
      wasSettled: false,
      locate: this.#options.createLocator(),
    }
  }

  #judge(load: PageLoad, status: LoadStatus): PageView {
    const { settings, sources, announcer, isLibraryInProcess } = this.#options
    const { id, name, request, locate } = load
    const server = request && {
      events: request.events(),
      overflowed: request.recorder.overflowed,
      problem: request.recorder.problem,
      libraryInProcess: isLibraryInProcess(),
    }
    const { evidence, ...assessment } = assessLoad({ ...load, browser: load.events, status, server })
    const { settled, incomplete, notices } = assessment
    const judgement = judge(evidence, { settings, locate, source: this.#options.source, settled })
    load.wasSettled ||= settled && !incomplete

    const audit: Audit = { kind: 'page', name, id, settled, ...this.#options.review(name, judgement) }
    if (incomplete) audit.incomplete = true
    if (notices.length > 0) audit.notices = notices
    // A stored copy, or a tab left over from before a restart, says nothing new about its URL.
    if (!status.restored && !load.hasGap) {
      this.#store(audit, load.number)
      if (settled || status.phase === 'stalled') announcer.announce(audit)
    }
    return viewPage(
      { load: id, name, sequence: 0, sawServer: evidence.kind === 'page', ...assessment },
      { ...judgement, findings: audit.findings },
      status.requestStart,
      sources,
    )
  }

  #store(audit: Audit, number: number): void {
    const previous = this.#latest.get(audit.name)
    if (previous && previous.number > number) return
    const complete = audit.settled && !audit.incomplete
    if (complete && previous?.settled) this.#options.announcer.forgetFixed(previous.settled, audit)
    this.#latest.set(audit.name, { number, audit, settled: complete ? audit : previous?.settled })
  }
}
