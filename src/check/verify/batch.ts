import type { Finding } from '../../core/finding.ts'
import type { Edit } from '../../autofix/edit-id.ts'
import { pickMergeable } from '../../autofix/merge.ts'
import type { MatchEntry } from '../../reporters/baseline/entry.ts'
import { withoutKnown } from '../../reporters/baseline/routes.ts'
import { listReportedVisits } from '../targets.ts'
import type { Route } from './route.ts'

/** A finding, with the edit that is its own. */
export interface Fixable {
  finding: Finding
  edit: Edit
}

/** An edit to try, with the findings that it should fix and the routes that have them. */
export interface Fix {
  edit: Edit
  fixes: Fixable[]
  routes: Set<Route>
}

/** Names a finding across passes, in which its line and the text of its edit may change. */
function signature({ finding, edit }: Fixable): string {
  return JSON.stringify([finding.rule, finding.queryKey, finding.location?.file, edit.files.map(({ path }) => path)])
}

/** Chooses the edits of each pass. */
export class Batches {
  readonly #known: MatchEntry
  readonly #takesUnsafe: boolean
  /** The ids of the edits that failed, and the signatures of their findings. */
  readonly #givenUp = new Set<string>()

  constructor(known: MatchEntry, takesUnsafe: boolean) {
    this.#known = known
    this.#takesUnsafe = takesUnsafe
  }

  giveUp(fix: Fix): void {
    for (const name of [fix.edit.id, ...fix.fixes.map(signature)]) this.#givenUp.add(name)
  }

  /** The route's edits that are still worth a try. */
  openOn(route: Route): Omit<Fix, 'routes'>[] {
    const results = listReportedVisits(route.result).flatMap((visit) => visit.results)
    return results.flatMap(({ audit, edits }) => {
      const open = withoutKnown(audit, audit.findings, this.#known)
        .findings.filter(({ safety }) => this.#takesUnsafe || safety === 'safe')
        .flatMap((finding) => (edits.has(finding) ? { finding, edit: edits.get(finding)! } : []))
        .filter((each) => !this.#givenUp.has(each.edit.id) && !this.#givenUp.has(signature(each)))
      return open.map((each) => ({ edit: each.edit, fixes: [each] }))
    })
  }

  /** Of two edits that conflict, the second waits for the next pass. */
  next(routes: Route[]): Fix[] {
    const open = new Map<string, Fix>()
    for (const route of routes) {
      for (const { edit, fixes } of this.openOn(route)) {
        if (!open.has(edit.id)) open.set(edit.id, { edit, fixes: [], routes: new Set() })
        open.get(edit.id)!.fixes.push(...fixes)
        open.get(edit.id)!.routes.add(route)
      }
    }
    return pickMergeable([...open.values()].map(({ edit }) => edit)).map(({ id }) => open.get(id)!)
  }
}
