import type { BrowserContext } from 'playwright-core'
import type { Caching, Comparison } from '../core/comparison.ts'
import type { Finding } from '../core/finding.ts'
import { redactText } from '../core/keys/redact.ts'
import type { CheckedAudit } from '../dev-server/check-protocol.ts'
import type { Edit, JointEdit } from '../autofix/edit-id.ts'
import type { Comparer } from '../core/visitors/compare.ts'
import type { Replay } from '../core/visitors/replay.ts'
import type { Scrubber } from '../core/visitors/secrets.ts'
import type { CheckOptions } from '../integrations/cli/arguments.ts'
import type { CheckError } from './check-error.ts'
import type { Certificate } from './app/certificate.ts'
import type { Link } from './browser/links.ts'
import type { PluginClient } from './app/plugin-client.ts'
import type { Schedule } from './schedule.ts'
import type { Tabs } from './browser/tabs.ts'

export interface Visitor {
  name: string
  isGuest: boolean
  /** False for the guest whom `--fix` brings along, only to see that they do not suffer. */
  isReported: boolean
  /** For anyone else, a redirect or a 401 means that the route could not be audited. */
  mayBeTurnedAway: boolean
  context: BrowserContext
  tabs: Record<'loading' | 'clicking', Tabs>
  /** Some page of theirs had headers that let the browser answer for it. */
  hasKeptPage?: boolean
}

export interface Session {
  options: CheckOptions
  /** In the order of their visits. */
  visitors: Visitor[]
  /** Absent when no answers are compared. */
  comparer?: Comparer
  /** Each route's latest comparisons, by visitor. */
  comparisons: Map<string, Map<string, Comparison>>
  scrubber: Scrubber
  base: URL
  certificate?: Certificate
  plugin: PluginClient
  schedule: Schedule
  /** Returns the function that tells how many of some routes are done. */
  beginCount(): (done: number, total: number) => void
  /** Tells the user one line. */
  progress(line: string): void
}

export interface Target {
  url: URL
  /** A route that the user named must be audited as it is. One that a crawl found may be a file or a redirect. */
  named: boolean
  /** The page on which to click a link to `url`. Without it, `url` is loaded. */
  from?: URL
  /** The text of that link. */
  text?: string
  /** Who sees that link. Without it, everyone comes. */
  visitor?: Visitor
  /** Another link to `url`, for when this one makes no navigation. */
  otherwise?: Target
  /** A click leads there, so it is loaded to learn what its page is like. Nothing of it is reported. */
  witness?: boolean
}

/** A page load or a navigation, as the dev server judged it. */
export interface Result extends Pick<CheckedAudit, 'audit' | 'view' | 'excerpts' | 'queries'> {
  edits: Map<Finding, Edit>
  joint?: JointEdit
}

/** The last response to a page's request. */
export interface Reply {
  status: number
  url: URL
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
  /** One, or two when the load of a page that no server rendered counts as a navigation too. */
  results: Result[]
  links: Link[]
  /** The first line of each error that the page did not catch. */
  crashes: string[]
  /** Kept only for `--fix`. */
  replays?: Map<string, Replay>
}

/** In a few words, why a target that a link named turned out to hold nothing to audit. */
export type Skip = string

/** Everyone's try at one target. */
export interface RouteResult {
  target: Target
  outcomes: Map<Visitor, Visit | Skip | CheckError>
}

export const getPath = (url: URL): string => url.pathname + url.search

export function formatTarget({ url, from }: Target): string {
  return (from ? [from, url] : [url]).map((end) => redactText(getPath(end))).join(' → ')
}

export const isVisit = (outcome: Visit | Skip | CheckError | undefined): outcome is Visit =>
  typeof outcome === 'object' && 'results' in outcome

export function listVisits({ outcomes }: RouteResult): Visit[] {
  return [...outcomes.values()].filter(isVisit)
}

export function reportedVisits(tour: RouteResult): Visit[] {
  return tour.target.witness ? [] : listVisits(tour).filter(({ visitor }) => visitor.isReported)
}

export function listFindings({ results }: Visit): Finding[] {
  return results.flatMap(({ audit }) => audit.findings)
}
