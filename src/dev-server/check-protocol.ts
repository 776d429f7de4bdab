// What the route check and the Playwright fixture ask of a dev server, beyond the report. No answer writes a file.
import type { QueryKey } from '../core/events.ts'
import type { Audit, Excerpt } from '../core/finding.ts'
import type { PageView } from '../core/protocol/view.ts'
import type { QueryTrace } from '../core/verification/traces.ts'
import type { RouteTable } from '../core/routes.ts'
import type { Settings } from '../core/settings.ts'
import type { Range } from '../analysis/file-edit.ts'
import type { BaselineState } from './baseline-file.ts'
import type { AuditRequest } from './audit-request.ts'

export const CHECK_PATH = '/__prefetch-guard/check/'
/** Set by the route check for a server that it starts, since it prints the findings itself. */
export const QUIET_VARIABLE = 'PREFETCH_GUARD_QUIET'

export interface Project extends Pick<Settings, 'rules' | 'minImpact'> {
  root: string
  /** The path under which the app is served. */
  base: string
  baseline?: BaselineState
  /** The route check runs on the dev server's machine, so it is told of edits. */
  isLocal: boolean
}

/** The source around the findings, by the text of their locations. */
export type Excerpts = [string, Excerpt | undefined][]

export interface CheckedAudit {
  /** With the findings that the dev server's baseline hides. */
  audit: Audit
  view: Pick<PageView, 'load' | 'from' | 'serverRendered' | 'sawServer'>
  excerpts: Excerpts
  queries: QueryTrace[]
  /** For each finding, the id of its edit. */
  editIds: (string | null)[]
  /** Whole files, in base64. Sent only when asked for. */
  edits: Record<string, { path: string; before?: string; after: string; ranges?: Range[] }[]>
}

/** A page load or a navigation, for the test that made it. */
export interface TestedLoad {
  /** The id of its page's request. */
  request: string
  /** Less what the baseline hides. */
  audit: Audit
  excerpts: Excerpts
  /** The keys that its browser fetched. */
  fetched: QueryKey[]
}

/** Each question's parameters and its answer. */
export interface Questions {
  project(parameters: object): Project
  audit(parameters: { load: string; edits?: boolean } & AuditRequest): CheckedAudit | null
  loads(parameters: { requests: string[]; allowed: QueryKey[] }): TestedLoad[]
  /** Whether the server rendered any hook for this request. It is `null` if that render was out of sight. */
  hooks(parameters: { request: string }): boolean | null
  routes(parameters: object): RouteTable | null
  /** `files` are from the project's root. */
  affected(parameters: { files: string[] }): { patterns: string[]; cause?: string }
  seen(parameters: { files: string[] }): boolean
}
