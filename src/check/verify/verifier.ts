import { resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Finding } from '../../core/finding.ts'
import { nameIn } from '../../autofix/apply.ts'
import type { Schedule } from '../routes/schedule.ts'
import type { Session } from '../session.ts'
import { listVisits, type RouteResult } from '../targets.ts'
import type { Fix } from './batch.ts'
import { findDelay, needsConfirming, recheck, type Recheck, type Route } from './route.ts'
import { errorsBeyond, TypeChecker, type TypeProblem } from './type-check.ts'

export interface Failure {
  reason: string
  /** The edits nearest to the regression. */
  suspects: Fix[]
  unconfirmed: Route[]
}

/** Every visitor's findings that the batch should fix on this route. */
function meantOn({ result }: Route, batch: Fix[]): Finding[] {
  const ids = new Set(batch.flatMap(({ fixes }) => fixes.map(({ edit }) => edit.id)))
  const edits = listVisits(result).flatMap(({ results }) => results.flatMap((result) => [...result.edits]))
  return edits.flatMap(([finding, { id }]) => (ids.has(id) ? finding : []))
}

/** Tries the files as they now are against what held before any edit. */
export class Verifier {
  readonly #schedule: Schedule
  readonly #session: Session
  readonly #types: TypeChecker | undefined
  #knownErrors: Promise<TypeProblem[] | undefined> | undefined
  /** Absent until an edit has been tried in a project with TypeScript. */
  checksTypes: boolean | undefined

  constructor(schedule: Schedule) {
    const { session } = schedule
    this.#schedule = schedule
    this.#session = session
    this.#types = TypeChecker.of(session.plugin.project.root)
  }

  /** Must be awaited before the first edit. */
  async prepare(): Promise<void> {
    if (!this.#types || this.#knownErrors) return
    this.#session.progress.say('Type-checking the project as it is…')
    this.checksTypes = (await (this.#knownErrors = this.#types.errors())) !== undefined
  }

  async verify(batch: Fix[], routes: Set<Route>): Promise<{ results: Map<Route, RouteResult> } | Failure> {
    const checks = await recheck([...routes], this.#schedule, (route) => meantOn(route, batch))
    const regressed = checks.flatMap(({ route, regression }) => (regression ? { route, regression } : []))
    const late = regressed.length === 0 && (await this.#findLateRoute(checks, batch))
    if (late) return late
    if (regressed.length === 0) return { results: new Map(checks.map(({ route, result }) => [route, result])) }
    const { route: first, regression } = regressed[0]!
    const near = batch.filter((fix) => fix.routes.has(first))
    const named = near.filter(({ fixes }) =>
      fixes.some(({ finding }) => isDeepStrictEqual(finding.queryKey, regression.queryKey)),
    )
    return {
      reason: regression.text,
      suspects: named.length > 0 ? named : near,
      unconfirmed: regressed.filter(needsConfirming).map(({ route }) => route),
    }
  }

  async #findLateRoute(checks: Recheck[], batch: Fix[], loadsLeft = 2): Promise<Failure | undefined> {
    const late = checks.filter((check) => findDelay(check, meantOn(check.route, batch)))
    if (late.length === 0) return undefined
    const routes = late.map(({ route }) => route)
    if (loadsLeft > 0) return this.#findLateRoute(await recheck(routes, this.#schedule), batch, loadsLeft - 1)
    const suspects = batch.filter((fix) => routes.some((route) => fix.routes.has(route)))
    return { reason: findDelay(late[0]!, meantOn(routes[0]!, batch))!, suspects, unconfirmed: [] }
  }

  async findTypeFailure(batch: Fix[]): Promise<Failure | undefined> {
    const known = await this.#knownErrors
    if (!known) return undefined
    const errors = await this.#types!.errors()
    if (!errors) return { reason: 'TypeScript could then not check the project.', suspects: [], unconfirmed: [] }
    const added = errorsBeyond(errors, known)
    if (added.length === 0) return undefined
    const { file, message } = added[0]!
    const files = new Set(added.map((error) => error.file))
    return {
      reason: `TypeScript then reported${file ? `, in ${nameIn(this.#session.plugin.project.root, file)}` : ''}: ${message}`,
      suspects: batch.filter(({ edit }) => edit.files.some(({ path }) => files.has(resolve(path)))),
      unconfirmed: [],
    }
  }
}
