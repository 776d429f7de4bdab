// What the check loads, and what it keeps of each load.
import type { BrowserContext } from 'playwright-core'
import type { Edit } from '../autofix/edit-id.ts'
import type { Caching } from '../core/comparison.ts'
import type { Finding } from '../core/finding.ts'
import { redactText } from '../core/keys/redact.ts'
import { trimPath } from '../core/routes.ts'
import type { Replay } from '../core/visitors/replay.ts'
import type { CheckedAudit } from '../dev-server/check-protocol.ts'
import type { Link } from './browser/links.ts'
import type { Tabs } from './browser/tabs.ts'
import type { CheckError } from './check-error.ts'

export interface Visitor {
  name: string
  isGuest: boolean
  /** False for the guest whom `--fix` brings along, only to see that they do not suffer. */
  isReported: boolean
  context: BrowserContext
  tabs: Record<'loading' | 'clicking', Tabs>
  /** Some page of theirs had headers that let the browser answer for it. */
  hasKeptPage?: boolean
}

export interface Target {
  url: URL
  /** A URL that the user named must be audited as it is. One that the check found may be a file or a redirect. */
  named: boolean
  /** The page on which to click a link to `url`. Without it, `url` is loaded. */
  from?: URL
  /** The text of that link. */
  text?: string
  /** Who sees that link. Without it, everyone comes. */
  visitor?: Visitor
  /** Another link to `url`, for when this one makes no navigation. */
  otherwise?: Target
  /** Why a page is loaded of which nothing is reported: for its links, or for what a click there must know. */
  onlyFor?: 'links' | 'comparison'
  /** The masked key, as JSON, of a query whose answer is to come after all others. */
  heldKey?: string
}

/** A page load or a navigation, as the dev server judged it. */
export interface Result extends Pick<CheckedAudit, 'audit' | 'view' | 'excerpts' | 'queries'> {
  edits: Map<Finding, Edit>
}

/** The last response to a page's request. */
export interface Reply {
  status: number
  url: URL
  /** The dev server's id for the request. */
  request?: string
  caching: Caching
  isKeptByBrowser: boolean
  /** Measured only for `--fix`. */
  bytes: number
  firstByteMs: number
}

/** One visitor at one target. */
export interface Visit {
  visitor: Visitor
  reply: Reply
  /** In a few words, how. Such a visit has no results. */
  turnedAway?: string
  /** None for a page with no query library, and two where a load that no server rendered counts as a navigation too. */
  results: Result[]
  links: Link[]
  /** The first line of each error that the page did not catch. */
  crashes: string[]
  /** The lines of text that the settled page showed. Kept only for `--fix`, and never printed. */
  lines?: string[]
  /** Kept only for `--fix`. */
  replays?: Map<string, Replay>
}

/** In a few words, why a target that the check found holds nothing to audit. */
export type Skip = string

/** Everyone's try at one target. */
export interface RouteResult {
  target: Target
  outcomes: Map<Visitor, Visit | Skip | CheckError>
}

export const getPath = (url: URL): string => url.pathname + url.search

/** The same for two URLs that differ by a slash at the end of the path. */
export const getPageId = (url: URL): string => trimPath(url.pathname) + url.search

export function formatTarget({ url, from }: Target): string {
  return (from ? [from, url] : [url]).map((end) => redactText(getPath(end))).join(' → ')
}

export const isVisit = (outcome: Visit | Skip | CheckError | undefined): outcome is Visit =>
  typeof outcome === 'object' && 'results' in outcome

export const isLetIn = (outcome: Visit | Skip | CheckError | undefined): outcome is Visit =>
  isVisit(outcome) && outcome.turnedAway === undefined

export function listVisits({ outcomes }: RouteResult): Visit[] {
  return [...outcomes.values()].filter(isVisit)
}

export function listReportedVisits(result: RouteResult): Visit[] {
  return result.target.onlyFor ? [] : listVisits(result).filter(({ visitor }) => visitor.isReported)
}

export function listFindings({ results }: Visit): Finding[] {
  return results.flatMap(({ audit }) => audit.findings)
}
