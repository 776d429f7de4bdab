// What the route check asks of a dev server, beyond the report. No answer writes a file.
import type { Audit } from '../audit/finding.ts'
import type { PageView } from '../overlay/view.ts'
import type { QueryTrace } from '../proof/traces.ts'
import type { BaselineState } from './baseline-file.ts'
import type { Inquiry } from './inquiry.ts'

export const CHECK_PATH = '/__prefetch-guard/check/'

export interface Project {
  root: string
  baseline?: BaselineState
  /** The route check runs on the dev server's machine, so it is told of edits. */
  isLocal: boolean
}

export interface CheckedAudit {
  /** With the findings that the dev server's baseline hides. */
  audit: Audit
  view: PageView
  queries: QueryTrace[]
  /** For each finding, the id of its edit. */
  editIds: (string | null)[]
  /** The id of an edit that mends several findings at once, and their indexes. */
  joint?: { id: string; findings: number[] }
  /** Whole files, in base64. Sent only when asked for. */
  edits: Record<string, { path: string; before?: string; after: string }[]>
}

/** Each question's parameters and its answer. */
export interface Questions {
  project(parameters: object): Project
  audit(parameters: { load: string; edits?: boolean } & Inquiry): CheckedAudit | null
  seen(parameters: { files: string[] }): boolean
}
