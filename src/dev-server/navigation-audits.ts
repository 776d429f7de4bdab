import { LRUCache } from 'lru-cache'
import { createDebugger } from '../core/debug.ts'
import type { CommentsIn } from '../core/comments.ts'
import type { ProbeEvent } from '../core/events.ts'
import { listExemptFetches } from '../core/exempt.ts'
import type { Audit } from '../core/finding.ts'
import { summarizeComments } from '../core/judgement.ts'
import { redactText } from '../core/keys/redact.ts'
import type { Locate } from '../core/places/locations.ts'
import { judgeNavigation, showsPrefetching } from '../core/navigation.ts'
import { withAllowances } from '../core/settings.ts'
import { createCommentReader } from '../analysis/comments/read.ts'
import type { PageView } from '../core/protocol/view.ts'
import type { LoadMessage, LoadStatus, NavigationStatus } from '../core/protocol/page.ts'
import { NOTICES, explainMissingEvents, hasOnlyStreamsLeft } from './assess-load.ts'
import type { AuditOptions } from './audit-options.ts'
import type { AuditStore, LoadOrder } from './audit-store.ts'
import { append, type EventLog } from './event-log.ts'
import { locatorFor, type AuditRequest, type Judged } from './audit-request.ts'
import type { Machine } from './machine.ts'
import { viewPage } from '../reporters/overlay/page-view.ts'

const debug = createDebugger('dev-server')

const MOST_OPEN = 50

export interface Navigation extends EventLog {
  id: string
  name: string
  order: LoadOrder
  openedAt: number
  locate: Locate
  commentsIn: CommentsIn
  /** It went quiet before anything ended it. */
  wasSettled?: boolean
  /** As the page last told them. */
  latest?: { route: NavigationStatus; status: LoadStatus }
}

/** Judges each navigation. */
export class NavigationAudits {
  readonly #options: AuditOptions
  readonly #open = new LRUCache<string, Navigation>({ max: MOST_OPEN })
  readonly #store: AuditStore
  #appPrefetches = false
  /** A server has rendered some page. */
  hasServer = false

  constructor(options: AuditOptions, store: AuditStore) {
    this.#options = options
    this.#store = store
  }

  /** Findings wait until the app has shown, in its source or on any route, that it prefetches. */
  list(reader: Machine): Audit[] {
    return this.#store.list('navigation', reader).map((audit) => this.#told(audit))
  }

  /** Takes note of what a page load, on either side, shows of the app's ways. */
  learnFrom(events: readonly ProbeEvent[]): void {
    this.#appPrefetches ||= events.some(({ type }) => type === 'prefetch')
  }

  receive(message: LoadMessage, route: NavigationStatus, machine: Machine): PageView[] {
    const navigation = this.#navigation(message.load, redactText(message.url), machine)
    append(navigation, message)
    return message.status ? [this.#update(navigation, route, message.status)] : []
  }

  /** The first load of a page that no server rendered counts as a navigation. */
  judgeFirstLoad(
    { id, name, events, order }: Pick<Navigation, 'id' | 'name' | 'events' | 'order'>,
    status: LoadStatus,
  ): PageView {
    const navigation = Object.assign(this.#navigation(`${id}-0`, name, order.machine), { events })
    // Where it redirects, its content is another route's.
    const underWay = status.isPending === true || (status.ended && !events.some(({ type }) => type === 'read'))
    return this.#update(navigation, { from: '', sequence: 0, revisit: false, underWay }, status)
  }

  findOwner(id: string): Machine | undefined {
    return this.#open.peek(id)?.order.machine
  }

  startedFrom(load: string): string[] {
    return [...this.#open.rkeys()].filter((id) => id.startsWith(`${load}-`))
  }

  judgeAgain(id: string, auditRequest: AuditRequest): Judged | undefined {
    const navigation = this.#open.get(id)
    if (!navigation?.latest) return undefined
    const judged = this.#judge(navigation, navigation.latest.route, navigation.latest.status, auditRequest)
    return { ...judged, audit: this.#told(judged.audit) }
  }

  #navigation(id: string, name: string, machine: Machine): Navigation {
    const { createLocator, sources } = this.#options
    const navigation = this.#open.get(id) ?? {
      id,
      name,
      order: this.#store.createOrder(machine),
      openedAt: performance.now(),
      events: [],
      hasGap: false,
      locate: createLocator(),
      commentsIn: createCommentReader(sources.getPath),
    }
    this.#open.set(id, navigation)
    if (navigation.name !== name) this.#store.withdraw(navigation.name, navigation.order)
    return Object.assign(navigation, { name })
  }

  #told(audit: Audit): Audit {
    return this.#appPrefetches
      ? audit
      : {
          ...audit,
          findings: [],
          exempt: [
            ...(audit.exempt ?? []),
            ...audit.findings.map(({ queryKey, location }) => ({
              queryKey,
              location,
              reason: 'Nothing in this app has prefetched yet.',
            })),
          ],
          baselined: undefined,
          silenced: undefined,
          notices: audit.notices ?? [NOTICES.neverPrefetches],
        }
  }

  #update(navigation: Navigation, route: NavigationStatus, status: LoadStatus): PageView {
    navigation.latest = { route, status }
    const { audit, view } = this.#judge(navigation, route, status)
    navigation.wasSettled ||= audit.settled && !status.ended
    if (route.revisit || audit.notices?.includes(NOTICES.cutShort) || navigation.hasGap) {
      debug.skipped(`the navigation to ${audit.name}`, route.revisit ? 'it is a return' : 'a part of it went unseen')
      this.#store.withdraw(audit.name, navigation.order)
    } else {
      this.#store.store(audit, navigation.order)
      if (audit.settled || status.phase === 'stalled')
        this.#options.announcer.announce({ ...this.#told(audit), notices: audit.notices })
    }
    return view
  }

  #judge(
    navigation: Navigation,
    { underWay, sequence, revisit, ...route }: NavigationStatus,
    status: LoadStatus,
    auditRequest: AuditRequest = {},
  ): Judged {
    const { source, sources, review, findRoute } = this.#options
    const settings = withAllowances(this.#options.settings, auditRequest.allowed)
    const { id, name, events, commentsIn } = navigation
    const from = redactText(route.from)
    const gap = explainMissingEvents({ ...navigation, status: { ...status, restored: false } })
    const isOver = status.phase === 'quiet' || status.phase === 'idle'
    const settled = gap !== undefined || isOver || (!underWay && hasOnlyStreamsLeft(events, status, auditRequest.final))
    const found = findRoute(name)
    const page = { name, route: found?.pattern }
    const judgement = judgeNavigation(gap || revisit ? [] : events, {
      settings,
      locate: locatorFor(auditRequest, navigation.locate),
      commentsIn,
      source,
      routeFiles: found && [found.file, ...found.modules],
      hasServer: this.hasServer,
      settled,
      comparison: auditRequest.comparison,
    })
    this.#appPrefetches ||= showsPrefetching(judgement) || (judgement.findings.length > 0 && source.hasPrefetches([]))
    // Data that comes after its page has gone shows nowhere, and so would pass for exempt.
    const isUnfinished = underWay || (sequence > 0 && !revisit && !navigation.wasSettled)
    const cutShort = isUnfinished && status.ended && judgement.findings.length === 0
    const notice = gap ?? (cutShort ? NOTICES.cutShort : undefined)

    const audit: Audit = {
      kind: 'page',
      ...page,
      from,
      id,
      settled,
      exempt: listExemptFetches(judgement),
      ...review(page, judgement),
      ...summarizeComments(judgement),
    }
    if (notice) Object.assign(audit, { incomplete: true, notices: [notice] })
    const told = this.#told(audit)
    const { notices = [] } = told
    const heading = {
      load: id,
      name,
      from,
      sequence,
      revisit,
      settled,
      stalled: status.phase === 'stalled' && !underWay,
      serverRendered: false,
      sawServer: true,
    }
    const view = viewPage({ ...heading, incomplete: notice !== undefined, notices }, told, judgement, 0, sources)
    return { audit, view, judgement, crashes: status.crashes ?? [], startedAt: navigation.openedAt }
  }
}
