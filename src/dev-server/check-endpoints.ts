import type { IncomingMessage } from 'node:http'
import * as v from 'valibot'
import { openSourceTree } from '../analysis/modules/source-tree.ts'
import { findAffectedRoutes } from '../analysis/routes/affected.ts'
import { createDebugger } from '../core/debug.ts'
import type { QueryKey } from '../core/events.ts'
import { formatLocation } from '../core/places/locations.ts'
import type { PageView } from '../core/protocol/view.ts'
import { traceQueries } from '../core/verification/traces.ts'
import type { AppRoutes } from './app-routes.ts'
import type { CurrentBaseline } from './baseline-file.ts'
import { CHECK_PATH, type CheckedAudit, type Excerpts, type Project, type TestedLoad } from './check-protocol.ts'
import type { Host, Middleware } from './host.ts'
import { ComparisonSchema } from './audit-request.ts'
import { identifyMachine, mayRead, THIS_MACHINE, type Machine } from './machine.ts'
import type { PageAudits } from './page-audits.ts'
import type { Review } from './review.ts'
import type { ServerRequest } from './server-request.ts'
import type { SourceChanges } from './source-changes.ts'

const debug = createDebugger('dev-server')

export interface CheckEndpointOptions {
  host: Pick<Host, 'root' | 'base' | 'aliases'>
  settings: Pick<Project, 'rules' | 'minImpact'>
  routes: AppRoutes
  baseline: CurrentBaseline | undefined
  review: Review
  changes: SourceChanges
  audits: PageAudits
  findRequest(id: string): ServerRequest | undefined
}

const LONGEST_QUESTION = 20_000_000

const AuditQuestion = v.object({
  load: v.string(),
  edits: v.optional(v.boolean()),
  final: v.optional(v.boolean()),
  comparison: v.optional(ComparisonSchema),
})
const LoadsQuestion = v.object({ requests: v.array(v.string()), allowed: v.array(v.custom<QueryKey>(Array.isArray)) })
const HooksQuestion = v.object({ request: v.string() })
const FilesQuestion = v.object({ files: v.array(v.string()) })

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64')

function excerptsIn({ groups }: PageView): Excerpts {
  return groups.flatMap(({ members: [first], excerpt }): Excerpts =>
    first?.place ? [[formatLocation(first.place), excerpt]] : [],
  )
}

async function readParameters(request: IncomingMessage): Promise<unknown> {
  let text = ''
  for await (const chunk of request.setEncoding('utf8'))
    if ((text += chunk).length > LONGEST_QUESTION) throw new Error('The question is too long.')
  return JSON.parse(text || '{}')
}

/** Answers the route check's questions. */
export function createCheckEndpoints(options: CheckEndpointOptions): Middleware {
  const { root, base, aliases } = options.host
  const { settings, routes, baseline, review, changes, audits, findRequest } = options

  function project(isLocal: boolean): Project {
    const state = baseline?.()
    return {
      root,
      base,
      rules: settings.rules,
      minImpact: settings.minImpact,
      isLocal,
      baseline: state && { path: state.path, entries: state.entries, damage: state.damage },
    }
  }

  function checkedAudit(
    question: v.InferOutput<typeof AuditQuestion>,
    reader: Machine,
    isLocal: boolean,
  ): CheckedAudit | null {
    const judged = audits.isReadable(question.load, reader) && audits.judgeAgain(question.load, question)
    if (!judged) return null
    const { audit, view, judgement } = judged
    const findings = review.wholeFindings(audit.findings)
    const { load, from, serverRendered, sawServer } = view
    const whole = {
      audit: { ...audit, findings, baselined: undefined },
      view: { load, from, serverRendered, sawServer },
      excerpts: excerptsIn(view),
      queries: traceQueries(judgement.load),
    }
    if (!isLocal || !question.edits) return { ...whole, editIds: [], edits: {} }
    const own = findings.map((finding) => review.getEdit(finding))
    const edits: CheckedAudit['edits'] = {}
    for (const { id, files } of own.filter((edit) => edit !== undefined))
      edits[id] ??= files.map(({ before, after, ...rest }) => ({
        ...rest,
        before: before && base64(before),
        after: base64(after),
      }))
    return {
      ...whole,
      editIds: own.map((edit) => edit?.id ?? null),
      edits,
    }
  }

  function testedLoads({ requests, allowed }: v.InferOutput<typeof LoadsQuestion>, reader: Machine): TestedLoad[] {
    return requests.flatMap((request) =>
      audits.listLoads(request).flatMap((id) => {
        const judged = audits.isReadable(id, reader) && audits.judgeAgain(id, { allowed })
        if (!judged) return []
        const fetched = traceQueries(judged.judgement.load).filter(({ fetchesInBrowser }) => fetchesInBrowser > 0)
        return {
          request,
          audit: judged.audit,
          excerpts: excerptsIn(judged.view),
          fetched: fetched.map(({ key }) => key),
        }
      }),
    )
  }

  function renderedHooks({ request }: v.InferOutput<typeof HooksQuestion>, reader: Machine): boolean | null {
    const found = findRequest(request)
    if (!found || found.ranElsewhere || !mayRead(reader, found.machine)) return null
    return found.events().some(({ type }) => type === 'read')
  }

  async function findAffected({ files }: v.InferOutput<typeof FilesQuestion>): Promise<unknown> {
    return findAffectedRoutes(openSourceTree(root, aliases), (await routes.read())?.routes ?? [], files)
  }

  async function answer(request: IncomingMessage): Promise<unknown> {
    const reader = identifyMachine(request)
    // Vite lets any page on localhost read its answers, and edits hold whole files. The route check sends no origin.
    const isLocal = request.headers.origin === undefined && reader === THIS_MACHINE
    const url = new URL(request.url!, 'http://localhost')
    const question = url.pathname.split('/').at(-1)
    const parameters = await readParameters(request)
    if (question === 'project') return project(isLocal)
    if (question === 'audit') return checkedAudit(v.parse(AuditQuestion, parameters), reader, isLocal)
    if (question === 'loads') return testedLoads(v.parse(LoadsQuestion, parameters), reader)
    if (question === 'hooks') return renderedHooks(v.parse(HooksQuestion, parameters), reader)
    if (question === 'routes') return (await routes.read({ afresh: true })) ?? null
    if (question === 'affected') return findAffected(v.parse(FilesQuestion, parameters))
    if (question === 'seen' && isLocal) return changes.whenSeen(v.parse(FilesQuestion, parameters).files)
    throw new Error('No such question.')
  }

  return (request, response, next) => {
    const { url = '' } = request
    if (!url.startsWith(CHECK_PATH) && !url.startsWith(base + CHECK_PATH.slice(1))) return next()
    answer(request).then(
      (result) => {
        response.writeHead(200, { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' })
        response.end(JSON.stringify(result))
      },
      (error: unknown) => {
        debug.caught(`answer ${url}`, error)
        response.writeHead(400).end()
      },
    )
  }
}
