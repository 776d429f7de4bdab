import { plural } from '../../audit/phrases.ts'
import { nameIn } from '../../fixes/apply.ts'
import type { MatchEntry } from '../../report/baseline-entry.ts'
import { groupBy } from '../../audit/group-by.ts'
import { messageOf } from '../../report/text.ts'
import type { Session, Visit } from '../session.ts'
import { Batches, isJoint, type Fix, type Mendable } from './batch.ts'
import { describe, goneBetween } from './compare.ts'
import { recheck, witnessesFor, type Recheck, type Route } from './route.ts'
import type { Workspace } from './workspace.ts'

export interface Fixing {
  /** The routes as they are after the edits. */
  visits: Visit[]
  kept: string[]
  refused: string[]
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
  readonly #watched = new Set<Route>()
  readonly #refused: string[] = []
  #routes: Route[] = []
  #kept: string[] = []

  constructor(session: Session, workspace: Workspace, known: MatchEntry) {
    this.#session = session
    this.#workspace = workspace
    this.#batches = new Batches(known)
  }

  async run(visits: Visit[]): Promise<Fixing> {
    const first = [...visits, ...(await witnessesFor(visits, this.#session))]
    this.#routes = first.map((visit) => ({ visit, fresh: true, mended: [] }))
    while (!(await this.#mendAll())) {
      this.#workspace.restore()
      this.#kept = []
      this.#routes.forEach((route, index) => Object.assign(route, { visit: first[index], fresh: true, mended: [] }))
    }
    this.#workspace.keep()
    await this.#workspace.whenSeen()
    return {
      visits: this.#routes.slice(0, visits.length).map(({ visit }) => visit),
      kept: this.#kept,
      refused: this.#refused,
    }
  }

  /** Returns false when a route that no pass had loaded has suffered. */
  async #mendAll(): Promise<boolean> {
    for (;;) {
      const batch = this.#batches.next(this.#routes.filter(({ fresh }) => fresh))
      if (batch.length > 0) {
        await this.#attempt(batch)
        continue
      }
      const stale = this.#routes.filter(({ fresh }) => !fresh)
      // One with an edit in waiting goes first, since that edit will make the others stale again.
      const route = stale.find((each) => this.#batches.openOn(each).length > 0) ?? stale[0]
      if (!route) return true
      await this.#workspace.whenSeen()
      const { visit, harm } = await recheck(route, this.#session)
      if (!visit) {
        this.#session.progress(`${harm} Starting over, to find the edit at fault.`)
        this.#watched.add(route)
        return false
      }
      Object.assign(route, { visit, fresh: true })
    }
  }

  async #attempt(fixes: Fix[]): Promise<void> {
    const { depth } = this.#workspace
    const batch = fixes.filter((fix) => this.#apply(fix))
    if (batch.length === 0) return
    const routes = new Set([...batch.flatMap((fix) => [...fix.routes]), ...this.#watched])
    this.#session.progress(`Checking ${plural(batch.length, 'edit')} on ${plural(routes.size, 'route')}…`)
    await this.#workspace.whenSeen()
    const checks = new Map<Route, Recheck>()
    for (const route of routes) checks.set(route, await recheck(route, this.#session))

    const harm = [...checks.values()].find((check) => check.harm)?.harm
    const gone = new Map([...checks].map(([route, { visit }]) => [route, visit ? goneBetween(route.visit, visit) : []]))
    const allGone = new Set([...gone.values()].flat())
    const partsOf = (fix: Fix): Mendable[][] =>
      [...groupBy(fix.mends, ({ edit }) => edit.id).values()].map((part) =>
        part.filter(({ finding }) => allGone.has(finding)),
      )
    const isSound = (fix: Fix): boolean =>
      partsOf(fix).every((mended) => mended.length > 0) && [...fix.routes].every((route) => !checks.get(route)!.harm)
    const suspects = batch.filter((fix) => !isSound(fix))

    if (!harm && suspects.length === 0) {
      for (const route of this.#routes) route.fresh = checks.has(route)
      for (const [route, { visit }] of checks)
        Object.assign(route, { visit, mended: [...route.mended, ...gone.get(route)!] })
      for (const mended of batch.flatMap(partsOf)) this.#kept.push(`Fixed ${this.#title(mended)}.`)
      return
    }
    this.#workspace.restore(depth)
    if (batch.length === 1) return this.#refuse(batch[0]!, 'Restored', harm ?? 'The finding was still there.')
    const split = suspects.length > 0 && suspects.length < batch.length
    await this.#attempt(split ? batch.filter(isSound) : batch.slice(0, batch.length >> 1))
  }

  #apply(fix: Fix): boolean {
    try {
      this.#workspace.apply(fix.edit.files)
      return true
    } catch (error) {
      this.#refuse(fix, 'Skipped', messageOf(error))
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
