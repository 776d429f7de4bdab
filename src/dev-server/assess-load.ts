import type { ProbeEvent, Problem } from '../core/events.ts'
import { isFromThisRequest, type Evidence } from '../core/facts/evidence.ts'
import { plural } from '../core/phrases.ts'
import type { LoadStatus } from '../core/protocol/page.ts'
import { MOST_EVENTS } from '../runtime/probe/recorder.ts'
import { describeProblem } from '../core/text.ts'

const FROM_BROWSER =
  'Judging from the browser alone: only the first commit counts, and the causes and lines on the server are unknown.'

export const NOTICES = {
  notServerRendered: 'No server rendered this page, so its load is judged as a navigation, against its loaders.',
  neverPrefetches: 'Nothing in this app has prefetched yet, so the fetches of its hooks are no findings.',
  cutShort: 'Input, another navigation or an edit came before this route had settled, so it was not judged.',
  noHeader: `The page came without the plugin's Server-Timing header, so a proxy removed it or another process served the page. ${FROM_BROWSER}`,
  unknownRequest: `This dev server has no record of the page's request. ${FROM_BROWSER}`,
  outOfReach: `The server renders where the plugin cannot follow, such as another process. ${FROM_BROWSER}`,
  restored: 'The browser showed a stored copy of this page. Reload it to check it.',
  gap: 'The dev server missed a part of this load, after a restart or a lost connection. Reload the page to check it.',
  workerSilent: 'The worker that rendered this page did not hand over what it saw. Reload the page to check it.',
  // The first use of a locale takes milliseconds, which every start would pay, a build's too.
  get overflowed(): string {
    return `This load passed the limit of ${plural(MOST_EVENTS, 'event')}, so its audit is incomplete.`
  },
  notHydrated: 'The server rendered queries, but the browser has not hydrated them. Look for an error in its console.',
  interrupted: 'Input, a navigation or an edit came before the page had hydrated, so later fetches were not judged.',
}

export interface LoadRecord {
  browser: readonly ProbeEvent[]
  status: LoadStatus
  hasHeader: boolean
  hasGap: boolean
  /** The load was over before, so whatever ended it since has cut nothing short. */
  wasSettled: boolean
  /** As in `AuditRequest`. */
  final?: boolean
  /** Absent when the header names no request of this dev server. */
  server?: {
    events: readonly ProbeEvent[]
    overflowed: boolean
    problem?: Problem
    watched: boolean
    ranElsewhere: boolean
    complete: boolean
  }
}

export interface Assessment {
  evidence: Evidence
  settled: boolean
  incomplete: boolean
  serverRendered: boolean
  notices: string[]
}

const NO_EVIDENCE: Evidence = { kind: 'page', server: [], browser: [] }

function hasUnhydratedReads(server: readonly ProbeEvent[], browser: readonly ProbeEvent[]): boolean {
  const hydrated = new Set(browser.flatMap((event) => (event.type === 'read' ? event.query : [])))
  return server.some((event) => event.type === 'read' && event.enabled && !hydrated.has(event.query))
}

/** React yields to timers between a render and its commit, where hooks start their fetches. */
function isCommitted(browser: readonly ProbeEvent[]): boolean {
  const fetched = new Set(
    browser.flatMap((event) => (event.type === 'fetch' || event.type === 'arrive' ? event.query : [])),
  )
  const isAboutToFetch = (event: ProbeEvent): boolean =>
    event.type === 'read' && event.enabled && event.data === 'none' && !fetched.has(event.query)
  return browser.some(({ type }) => type === 'mount') && !browser.some(isAboutToFetch)
}

function chooseEvidence({ browser, server, status, hasHeader }: LoadRecord): { evidence: Evidence; notice?: string } {
  const joined: Evidence = { kind: 'page', server: server?.events ?? [], browser }
  if (server?.events.length) return { evidence: joined }
  const carriesData = browser.some(isFromThisRequest)
  const wasRendered = status.adoptedMarkup || server?.ranElsewhere
  if (!carriesData && !wasRendered) return { evidence: NO_EVIDENCE, notice: NOTICES.notServerRendered }
  if (server?.watched && !carriesData) return { evidence: joined }
  const notice = server ? NOTICES.outOfReach : hasHeader ? NOTICES.unknownRequest : NOTICES.noHeader
  return { evidence: { kind: 'browser', events: browser, firstCommitOnly: true }, notice }
}

/** Why events are missing, if any are. An absence then proves nothing, and most rules rest on one. */
export function explainMissingEvents({
  server,
  status,
  hasGap,
}: Pick<LoadRecord, 'server' | 'status' | 'hasGap'>): string | undefined {
  if (status.restored) return NOTICES.restored
  if (hasGap) return NOTICES.gap
  if (server?.complete === false) return NOTICES.workerSilent
  if (status.overflowed || server?.overflowed) return NOTICES.overflowed
  const problem = server?.problem ?? status.problems[0]
  return problem && describeProblem(problem)
}

/** A fetch that goes on and on holds back no verdict, if its query has data to show meanwhile. */
export function hasOnlyStreamsLeft(events: readonly ProbeEvent[], { phase }: LoadStatus, final = false): boolean {
  const waiting = new Set<string>()
  for (const event of phase === 'stalled' ? events : []) {
    if (event.type === 'fetch' && !event.cached) waiting.add(event.query)
    if (event.type === 'end') waiting.delete(event.query)
  }
  return phase === 'stalled' && (final || waiting.size === 0)
}

/** Decides what a page load can be judged by, whether it is over, and what its reader must be told. */
export function assessLoad(record: LoadRecord): Assessment {
  const { browser, server, status } = record
  const gap = explainMissingEvents(record)
  if (gap) return { evidence: NO_EVIDENCE, settled: true, incomplete: true, serverRendered: true, notices: [gap] }

  const { evidence, notice } = chooseEvidence(record)
  const awaited = hasUnhydratedReads(server?.events ?? [], browser)
  const started = browser.some(({ type }) => type === 'mount' || type === 'read')
  const neverHydrated = awaited && !started && !status.ended
  // A lazy component hydrates after a pause, and the server's reads say whether one is still to come.
  const over =
    status.phase === 'idle' ||
    hasOnlyStreamsLeft(browser, status, record.final) ||
    (status.phase === 'quiet' && (status.ended || (!awaited && isCommitted(browser))))
  const settled = over && !neverHydrated
  const notices = [
    (settled || status.phase === 'stalled') && notice,
    over && neverHydrated && NOTICES.notHydrated,
    awaited && status.ended && !record.wasSettled && NOTICES.interrupted,
  ].filter((text) => typeof text === 'string')
  const incomplete = notices.some((text) => text !== notice)
  return { evidence, settled, incomplete, serverRendered: notice !== NOTICES.notServerRendered, notices }
}
