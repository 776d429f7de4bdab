import * as v from 'valibot'
import type { Report } from '../audit/finding.ts'
import type { CurrentBaseline } from './baseline-file.ts'
import { CHECK_PATH, type CheckedAudit, type Project } from './check-protocol.ts'
import type { Middleware } from './host.ts'
import type { Review } from './review.ts'
import type { SourceChanges } from './source-changes.ts'
import { isFromThisMachine } from './this-machine.ts'

export interface CheckRoutesOptions {
  root: string
  base: string
  baseline: CurrentBaseline | undefined
  review: Review
  changes: SourceChanges
  report(): Report
}

const AuditQuestion = v.object({ load: v.string(), navigation: v.optional(v.string()), edits: v.optional(v.boolean()) })
const SeenQuestion = v.object({ files: v.array(v.string()) })

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64')

/** Answers the route check's questions. */
export function checkRoutes(options: CheckRoutesOptions): Middleware {
  const { root, base, baseline, review, changes, report } = options

  function project(isLocal: boolean): Project {
    const state = baseline?.()
    return { root, isLocal, baseline: state && { path: state.path, entries: state.entries, damage: state.damage } }
  }

  function checkedAudit(question: v.InferOutput<typeof AuditQuestion>, isLocal: boolean): CheckedAudit | null {
    const { load, navigation } = question
    const { audits, navigations = [] } = report()
    const audit =
      navigation === undefined
        ? audits.find(({ id }) => id === load)
        : navigations.find(({ id, name }) => id === load && name === navigation)
    if (!audit) return null
    const findings = review.wholeFindings(audit.findings)
    const whole = { ...audit, findings, baselined: undefined }
    if (!isLocal || !question.edits) return { audit: whole, editIds: [], edits: {} }
    const own = findings.map((finding) => review.editOf(finding))
    const joint = review.jointEdit(audit.findings)
    const edits: CheckedAudit['edits'] = {}
    for (const { id, files } of [...own, joint?.edit].filter((edit) => edit !== undefined))
      edits[id] ??= files.map(({ path, before, after }) => ({
        path,
        before: before && base64(before),
        after: base64(after),
      }))
    return {
      audit: whole,
      editIds: own.map((edit) => edit?.id ?? null),
      joint: joint && { id: joint.edit.id, findings: joint.findings.map((finding) => findings.indexOf(finding)) },
      edits,
    }
  }

  async function answer(url: URL, isLocal: boolean): Promise<unknown> {
    const question = url.pathname.split('/').at(-1)
    const parameters: unknown = JSON.parse(url.searchParams.get('with') ?? '{}')
    if (question === 'project') return project(isLocal)
    if (question === 'audit') return checkedAudit(v.parse(AuditQuestion, parameters), isLocal)
    if (question === 'seen' && isLocal) return changes.whenSeen(v.parse(SeenQuestion, parameters).files)
    throw new Error('No such question.')
  }

  return (request, response, next) => {
    const { url = '', headers } = request
    if (!url.startsWith(CHECK_PATH) && !url.startsWith(base + CHECK_PATH.slice(1))) return next()
    // Vite lets any page on localhost read its answers, and edits hold whole files. The route check sends no origin.
    const isLocal = headers.origin === undefined && isFromThisMachine(request)
    answer(new URL(url, 'http://localhost'), isLocal).then(
      (result) => {
        response.writeHead(200, { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' })
        response.end(JSON.stringify(result))
      },
      () => response.writeHead(400).end(),
    )
  }
}
