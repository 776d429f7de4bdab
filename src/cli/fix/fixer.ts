import { groupBy } from '../../audit/group-by.ts'
import { plural } from '../../audit/phrases.ts'
import { nameIn } from '../../fixes/apply.ts'
import { describe } from '../../proof/harm.ts'
import type { MatchEntry } from '../../report/baseline-entry.ts'
import { getErrorMessage } from '../../report/text.ts'
import { visitsOf, type Session, type Tour } from '../session.ts'
import { Batches, isJoint, type Fix, type Mendable } from './batch.ts'
import { Proof, type Failure } from './proof.ts'
import { shareRisks } from './risks.ts'
import { isInDoubt, recheck, type Route } from './route.ts'
import type { Workspace } from './workspace.ts'

export interface Fixing {
  /** The routes as they are after the edits. */
  tours: Tour[]
  /** Each route that an edit mended, before and after. */
  mended: [Tour, Tour][]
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
  readonly #proof: Proof
  readonly #watched = new Set<Route>()
  readonly #refused: string[] = []
  #routes: Route[] = []
  #kept: Fix[] = []

  constructor(session: Session, workspace: Workspace, known: MatchEntry) {
    this.#session = session
    this.#workspace = workspace
    this.#batches = new Batches(known, session.options.unsafe)
    this.#proof = new Proof(session)
  }

  async run(tours: Tour[]): Promise<Fixing> {
    const allRepeats: Tour[] = []
    this.#routes = tours.map((each) => ({ tour: each, repeats: [], allRepeats, fresh: true }))
    while (!(await this.#mendAll())) {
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
      mended: this.#routes.flatMap((route, index): [Tour, Tour][] =>
        mended.has(route) ? [[tours[index]!, route.tour]] : [],
      ),
      kept: parts.map((part) => `Fixed ${this.#title(part)}.`),
      refused: this.#refused,
      checkedTypes: this.#proof.checksTypes,
    }
  }

  /** Returns false when a route that no pass had loaded has suffered. */
  async #mendAll(): Promise<boolean> {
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
      const harmed = checks.filter(({ harm }) => harm)
      const certain = harmed.find((check) => !isInDoubt(check))
      if (certain) {
        this.#session.progress(`${certain.harm!.text} Starting over, to find the edit at fault.`)
        for (const { route } of harmed) this.#watched.add(route)
        return false
      }
      for (const { route, tour, harm } of checks) if (!harm) Object.assign(route, { tour, fresh: true })
      if (harmed.length === 0) continue
      const routes = harmed.map(({ route }) => route)
      await this.#workspace.withoutEdits(() => this.#repeat(routes, harmed[0]!.harm!.text))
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
    await this.#proof.prepare()
    const { depth } = this.#workspace
    const batch = fixes.filter((fix) => this.#apply(fix))
    if (batch.length === 0) return
    const routes = new Set([...batch.flatMap((fix) => [...fix.routes]), ...this.#watched])
    this.#session.progress(`Checking ${plural(batch.length, 'edit')} on ${plural(routes.size, 'route')}…`)
    await this.#workspace.whenSeen()
    const verdict = await this.#proof.prove(batch, routes)
    if ('tours' in verdict) return this.#keep(batch, verdict.tours)

    this.#workspace.restore(depth)
    if (verdict.inDoubt.length > 0) {
      await this.#repeat(verdict.inDoubt, verdict.reason)
      return this.#attempt(batch)
    }
    return this.#narrowDown(batch, verdict)
  }

  #keep(batch: Fix[], tours: Map<Route, Tour>): void {
    // A route that nobody could load has nothing to lose.
    for (const route of this.#routes) route.fresh = tours.has(route) || visitsOf(route.tour).length === 0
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

  #title(mends: Mendable[]): string {
    const [first, ...others] = new Set(mends.map(({ finding }) => describe(finding)))
    const files = mends[0]!.edit.files.map(({ path }) => nameIn(this.#session.plugin.project.root, path))
    return `${first}${others.length > 0 ? ` and ${others.length} more` : ''} in ${files.join(' and ')}`
  }
}
