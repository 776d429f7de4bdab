import { LRUCache } from 'lru-cache'
import { createDebugger } from '../core/debug.ts'
import type { CommentsIn } from '../core/comments.ts'
import type { ProbeEvent } from '../core/events.ts'
import type { Audit, Report } from '../core/finding.ts'
import { listExemptFetches } from '../core/exempt.ts'
import { judge } from '../core/judge.ts'
import { summarizeComments } from '../core/judgement.ts'
import { redactText } from '../core/keys/redact.ts'
import type { Locate } from '../core/places/locations.ts'
import { withAllowances } from '../core/settings.ts'
import { createCommentReader } from '../analysis/comments/read.ts'
import type { PageView } from '../core/protocol/view.ts'
import type { LoadMessage, LoadStatus } from '../core/protocol/page.ts'
import { assessLoad } from './assess-load.ts'
import type { AuditOptions } from './audit-options.ts'
import { AuditStore, type LoadOrder } from './audit-store.ts'
import { append, type EventLog } from './event-log.ts'
import { locatorFor, type AuditRequest, type Judged } from './audit-request.ts'
import { mayRead, THIS_MACHINE, type Machine } from './machine.ts'
import { NavigationAudits } from './navigation-audits.ts'
import { viewPage } from '../reporters/overlay/page-view.ts'
import { MOST_KEPT_EVENTS, MOST_REQUESTS, type ServerRequest } from './server-requests.ts'

const debug = createDebugger('dev-server')

interface PageLoad extends EventLog {
  id: string
  name: string
  order: LoadOrder
  /** Where its socket comes from. Its request may have come another way, through a proxy. */
  sender: Machine
  openedAt: number
  request: ServerRequest | undefined
  hasHeader: boolean
  wasSettled: boolean
  locate: Locate
  commentsIn: CommentsIn
  /** As the page last told it. */
  status?: LoadStatus
}

export interface PageAuditOptions extends AuditOptions {
  findRequest(id: string | undefined): ServerRequest | undefined
}

/** Whether the server's events alone could hold a finding, which spares most requests the judging. */
function isSuspect(event: ProbeEvent): boolean {
  if (event.type === 'fail') return true
  return event.type === 'client'
    ? event.reused
    : event.type === 'read' && event.data === (event.infinite ? 'other' : 'pages')
}

/** Joins each page load with its request, and judges it. */
export class PageAudits {
  readonly #options: PageAuditOptions
  readonly #loads = new LRUCache<string, PageLoad>({ max: MOST_REQUESTS, maxSize: MOST_KEPT_EVENTS })
  readonly #store: AuditStore
  readonly #navigations: NavigationAudits

  constructor(options: PageAuditOptions) {
    this.#options = options
    this.#store = new AuditStore(options.announcer)
    this.#navigations = new NavigationAudits(options, this.#store)
  }

  report(reader: Machine): Report {
    return { version: 1, audits: this.#store.list('load', reader), navigations: this.#navigations.list(reader) }
  }

  /** Some faults need no browser to show, and one that crashes the render never gets one. */
  closeRequest(request: ServerRequest, failed: boolean): void {
    if (!request.hasEvent(isSuspect)) return
    const server = request.events()
    const { settings, source, sources, createLocator, announcer, review, findRoute } = this.#options
    const judgement = judge(
      { kind: 'page', server, browser: [] },
      { settings, source, locate: createLocator(), commentsIn: createCommentReader(sources.getPath), settled: false },
    )
    const page = { name: redactText(request.url), route: findRoute(request.url)?.pattern }
    const audit: Audit = {
      kind: 'page',
      ...page,
      settled: failed,
      ...review(page, judgement),
      ...summarizeComments(judgement),
    }
    if (audit.findings.length === 0) return
    const claimed = [...this.#loads.values()].some((load) => load.request === request)
    if (!claimed) this.#store.store(audit, this.#store.createOrder(request.machine))
    announcer.announce(audit)
  }

  /** Returns what the page should show, once a batch of its messages is complete. */
  receive(message: LoadMessage, sender: Machine): PageView[] {
    // A navigation's id is that of its page's load, and a number.
    const known = this.#loads.get(message.navigation ? message.load.replace(/-\d{1,9}$/, '') : message.load)
    if (!mayRead(sender, known?.sender ?? this.#navigations.findOwner(message.load) ?? sender)) {
      debug.skipped(`a message about ${message.url}`, "the load is another machine's")
      return []
    }
    if (message.navigation)
      return this.#navigations.receive(message, message.navigation, known?.order.machine ?? sender)
    const load = known ?? this.#open(message, sender)
    append(load, message)
    this.#loads.delete(load.id)
    this.#loads.set(load.id, load, { size: load.events.length + (load.request?.events().length ?? 0) + 1 })
    return message.status ? this.#update(load, message.status) : []
  }

  /** The ids of the load that claimed a request, and of that page's navigations. */
  listLoads(request: string): string[] {
    const loads = [...this.#loads.values()].filter((load) => load.request?.id === request)
    return loads.flatMap(({ id }) => [id, ...this.#navigations.startedFrom(id)])
  }

  isReadable(id: string, reader: Machine): boolean {
    return mayRead(reader, this.#loads.peek(id)?.order.machine ?? this.#navigations.findOwner(id) ?? THIS_MACHINE)
  }

  judgeAgain(id: string, auditRequest: AuditRequest): Judged | undefined {
    const load = this.#loads.get(id)
    return load?.status ? this.#judge(load, load.status, auditRequest) : this.#navigations.judgeAgain(id, auditRequest)
  }

  #open({ load: id, url, request: requestId }: LoadMessage, sender: Machine): PageLoad {
    const named = this.#options.findRequest(requestId)
    const request = named?.machine === THIS_MACHINE && sender !== THIS_MACHINE ? undefined : named
    return {
      id,
      name: redactText(url),
      order: this.#store.createOrder(request?.machine ?? sender),
      sender,
      openedAt: performance.now(),
      events: [],
      request,
      hasHeader: requestId !== undefined,
      hasGap: false,
      wasSettled: false,
      locate: this.#options.createLocator(),
      commentsIn: createCommentReader(this.#options.sources.getPath),
    }
  }

  #update(load: PageLoad, status: LoadStatus): PageView[] {
    for (const events of [load.request?.events() ?? [], load.events]) this.#navigations.learnFrom(events)
    const { audit, view } = this.#judge(load, status)
    this.#navigations.hasServer ||= view.settled && view.serverRendered
    load.status = status
    load.wasSettled ||= view.settled && !view.incomplete
    // A stored copy, or a tab left over from before a restart, says nothing new about its URL.
    if (status.restored || load.hasGap)
      debug.skipped(load.name, 'it is a stored copy, or a part of its load went unseen')
    else {
      this.#store.store(audit, load.order)
      if (view.settled || status.phase === 'stalled') this.#options.announcer.announce(audit)
    }
    const isNavigation = !view.serverRendered && view.notices.length > 0
    return isNavigation ? [view, this.#navigations.judgeFirstLoad(load, status)] : [view]
  }

  #judge(load: PageLoad, status: LoadStatus, auditRequest: AuditRequest = {}): Judged {
    const { source, sources, findRoute } = this.#options
    const settings = withAllowances(this.#options.settings, auditRequest.allowed)
    const { id, name, request, commentsIn } = load
    const server = request && {
      events: request.events(),
      overflowed: request.recorder.overflowed,
      problem: request.recorder.problem,
      watched: request.watched,
      ranElsewhere: request.ranElsewhere,
      complete: request.complete,
    }
    const { evidence, ...assessment } = assessLoad({
      ...load,
      browser: load.events,
      status,
      server,
      final: auditRequest.final,
    })
    const { settled, incomplete, notices } = assessment
    const locate = locatorFor(auditRequest, load.locate)
    const route = findRoute(name)
    const page = { name, route: route?.pattern }
    const judgement = judge(evidence, {
      routeFiles: route && [route.file, ...route.modules],
      hydrationFailed: status.crashes?.some((line) => /hydrat|server.rendered HTML/i.test(line)),
      isReadElsewhere: (query) =>
        [...this.#loads.values()].some(
          ({ name: other, events }) =>
            other !== name && events.some((event) => event.type === 'read' && event.query === query),
        ),
      settings,
      locate,
      commentsIn,
      source,
      settled,
      comparison: auditRequest.comparison,
    })

    const audit: Audit = {
      kind: 'page',
      ...page,
      id,
      settled,
      exempt: listExemptFetches(judgement),
      ...this.#options.review(page, judgement),
      ...summarizeComments(judgement),
    }
    if (incomplete) audit.incomplete = true
    if (notices.length > 0) audit.notices = notices
    const heading = {
      load: id,
      name,
      sequence: 0,
      stalled: status.phase === 'stalled',
      sawServer: evidence.kind === 'page',
      ...assessment,
    }
    const view = viewPage(heading, audit, judgement, status.requestStart, sources)
    const startedAt = request?.startedAt ?? load.openedAt
    return { audit, view, judgement, crashes: status.crashes ?? [], request, startedAt }
  }
}
