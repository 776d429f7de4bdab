import type { BrowserContext } from 'playwright-core'
import type { Audit, Finding } from '../audit/finding.ts'
import { redactText } from '../audit/keys/redact.ts'
import type { Edit, JointEdit } from '../fixes/edit-id.ts'
import type { PageView } from '../overlay/view.ts'
import type { CheckOptions } from './arguments.ts'
import type { Link } from './links.ts'
import type { PluginClient } from './plugin-client.ts'

export interface Session {
  options: CheckOptions
  context: BrowserContext
  base: URL
  plugin: PluginClient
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
  /** Another link to `url`, for when this one makes no navigation. */
  otherwise?: Target
  /** `--fix` loads it only to see that it does not suffer. */
  witness?: boolean
}

/** A page load or a navigation, as the dev server judged it. */
export interface Result {
  /** With every finding, whatever a baseline says. */
  audit: Audit
  view: PageView
  edits: Map<Finding, Edit>
  joint?: JointEdit
}

export interface Visit {
  target: Target
  /** One, or two when the load of a page that no server rendered counts as a navigation too. */
  results: Result[]
  links: Link[]
  /** The first line of each error that the page did not catch. */
  crashes: string[]
}

export const routeOf = (url: URL): string => url.pathname + url.search

export function labelOf({ url, from }: Target): string {
  return (from ? [from, url] : [url]).map((end) => redactText(routeOf(end))).join(' → ')
}

export function findingsOf({ results }: Visit): Finding[] {
  return results.flatMap(({ audit }) => audit.findings)
}
