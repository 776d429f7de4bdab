import { groupBy } from '../../core/group-by.ts'
import { plural } from '../../core/phrases.ts'
import { nameIn } from '../../autofix/apply.ts'
import { describe } from '../../core/verification/regression.ts'
import type { MatchEntry } from '../../reporters/baseline/entry.ts'
import { getErrorMessage } from '../../core/text.ts'
import { listVisits, type Session, type RouteResult } from '../session.ts'
import { Batches, isJoint, type Fix, type Fixable } from './batch.ts'
import { Verifier, type Failure } from './verifier.ts'
import { shareRisks } from './risks.ts'
import { needsConfirming, recheck, type Route } from './route.ts'
import type { Workspace } from './workspace.ts'

export interface Fixing {
  /** The routes as they are after the edits. */
  tours: RouteResult[]
  /** Each route that an edit mended, before and after. */
  mended: [RouteResult, RouteResult][]
  kept: string[]
  refused: string[]
  /** Whether the project's TypeScript took part. Absent if it has none. */
  checkedTypes?: boolean
}

/**
 * Applies edits in passes. A pass takes edits of different files together, and loads only the routes that they mend.
 * Before anything is final, all other routes are loaded too. If one has suffered, the work starts over with that route
 * checked in every pass, which shows the edit at fault.
 */
export class Fixer {
  readonly #session: Session
  readonly #workspace: Workspace
  readonly #batches: Batches
  readonly #verifier: Verifier
  readonly #watched = new Set<Route>()
  readonly #refused: string[] = []
  #routes: Route[] = []
  #kept: Fix[] = []

  constructor(session: Session, workspace: Workspace, known: MatchEntry) {
    this.#session = session
    this.#workspace = workspace
    this.#batches = new Batches(known, session.options.unsafe)
    this.#verifier = new Verifier(session)
  }

  async run(tours: RouteResult[]): Promise<Fixing> {
    const allRepeats: RouteResult[] = []
    this.#routes = tours.map((each) => ({ tour: each, repeats: [], allRepeats, fresh: true }))
    while (!(await this.#fixAll())) {
      this.#workspace.restore()
      this.#kept = []
      this.#routes.forEach((route, index) => Object.assign(route, { tour: tours[index], fresh: true }))
    }
    this.#workspace.keep()
    await this.#workspace.whenSeen()
    const mended = new Set(this.#kept.flatMap(({ routes }) => [...routes]))
    const parts = this.#kept.flatMap(({ mends }) => [...groupBy(mends, ({ edit }) => edit.id).values()])
    return {
      tours: this.#routes.map((route) => route.tour),
      mended: this.#routes.flatMap((route, index): [RouteResult, RouteResult][] =>
        mended.has(route) ? [[tours[index]!, route.tour]] : [],
      ),
      kept: parts.map((part) => `Fixed ${this.#title(part)}.`),
      refused: this.#refused,
      checkedTypes: this.#verifier.checksTypes,
    }
  }

  /** Returns false when a route that no pass had loaded has suffered. */
  async #fixAll(): Promise<boolean> {
    for (;;) {
      shareRisks(this.#routes.map((route) => route.tour))
      const batch = this.#batches.next(this.#routes.filter(({ fresh }) => fresh))
      if (batch.length > 0) {
        await this.#attempt(batch)
        continue
      }
      const stale = this.#routes.filter(({ fresh }) => !fresh)
      if (stale.length === 0) return true
      // Those with an edit in waiting go first, since it will make the others stale again.
      const waiting = stale.filter((each) => this.#batches.openOn(each).length > 0)
      await this.#workspace.whenSeen()
      const checks = await recheck(waiting.length > 0 ? waiting : stale, this.#session)
      const regressed = checks.filter(({ regression }) => regression)
      const certain = regressed.find((check) => !needsConfirming(check))
      if (certain) {
        this.#session.progress(`${certain.regression!.text} Starting over, to find the edit at fault.`)
        for (const { route } of regressed) this.#watched.add(route)
        return false
      }
      for (const { route, tour, regression } of checks) if (!regression) Object.assign(route, { tour, fresh: true })
      if (regressed.length === 0) continue
      const routes = regressed.map(({ route }) => route)
      await this.#workspace.withoutEdits(() => this.#repeat(routes, regressed[0]!.regression!.text))
    }
  }

  /** Shows what changes on these routes by itself. */
  async #repeat(routes: Route[], reason: string): Promise<void> {
    this.#session.progress(`${reason} Loading it without the edits, in case that was chance.`)
    await this.#workspace.whenSeen()
    for (const { route, tour } of await recheck(routes, this.#session)) {
      route.repeats.push(tour)
      route.allRepeats.push(tour)
    }
  }

  async #attempt(fixes: Fix[]): Promise<void> {
    await this.#verifier.prepare()
    const { depth } = this.#workspace
    const batch = fixes.filter((fix) => this.#apply(fix))
    if (batch.length === 0) return
    const routes = new Set([...batch.flatMap((fix) => [...fix.routes]), ...this.#watched])
    this.#session.progress(`Checking ${plural(batch.length, 'edit')} on ${plural(routes.size, 'route')}…`)
    await this.#workspace.whenSeen()
    const verdict = await this.#verifier.verify(batch, routes)
    if ('tours' in verdict) return this.#keep(batch, verdict.tours)

    this.#workspace.restore(depth)
    if (verdict.unconfirmed.length > 0) {
      await this.#repeat(verdict.unconfirmed, verdict.reason)
      return this.#attempt(batch)
    }
    return this.#narrowDown(batch, verdict)
  }

  #keep(batch: Fix[], tours: Map<Route, RouteResult>): void {
    // A route that nobody could load has nothing to lose.
    for (const route of this.#routes) route.fresh = tours.has(route) || listVisits(route.tour).length === 0
    for (const [route, now] of tours) route.tour = now
    this.#kept.push(...batch)
  }

  async #narrowDown(batch: Fix[], { reason, suspects }: Failure): Promise<void> {
    if (batch.length === 1) return this.#refuse(batch[0]!, 'Restored', reason)
    this.#session.progress(`${reason} Trying fewer edits.`)
    const others = batch.filter((fix) => !suspects.includes(fix))
    const isSplit = suspects.length > 0 && others.length > 0
    await this.#attempt(isSplit ? others : batch.slice(0, batch.length >> 1))
  }

  #apply(fix: Fix): boolean {
    try {
      this.#workspace.apply(fix.edit.files)
      return true
    } catch (error) {
      this.#refuse(fix, 'Skipped', getErrorMessage(error))
      return false
    }
  }

  #refuse(fix: Fix, verb: string, reason: string): void {
    this.#batches.giveUp(fix)
    if (!isJoint(fix)) this.#refused.push(`${verb} the edit for ${this.#title(fix.mends)}: ${reason}`)
  }

  #title(mends: Fixable[]): string {
    const [first, ...others] = new Set(mends.map(({ finding }) => describe(finding)))
    const files = mends[0]!.edit.files.map(({ path }) => nameIn(this.#session.plugin.project.root, path))
    return `${first}${others.length > 0 ? ` and ${others.length} more` : ''} in ${files.join(' and ')}`
  }
}
