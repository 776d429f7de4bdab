import { createHash, randomUUID } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import type { CommentsIn } from '../core/comments.ts'
import type { Finding } from '../core/finding.ts'
import { createIgnoreEdit } from '../analysis/comments/edit.ts'
import {
  applyChanges,
  assertWritable,
  contentOf,
  isCurrent,
  nameIn,
  reversed,
  type FileChange,
} from '../autofix/apply.ts'
import type { Edit } from '../autofix/edit-id.ts'
import { formatEdit } from '../autofix/format.ts'
import { assertUnlocked } from '../autofix/lock.ts'
import type { ActionRequest } from '../core/protocol/actions.ts'
import type { FindRoute } from '../core/routes.ts'
import { createPageEntry, type Page } from '../reporters/baseline/routes.ts'
import { createMask } from '../reporters/baseline/mask.ts'
import { updateBaseline } from '../reporters/baseline/file.ts'
import { getFindingId } from '../reporters/groups.ts'

const MOST_OFFERS = 2000
const MOST_UNDOS = 50
const VERBS = { apply: 'Applied the edit to', accept: 'Accepted the finding in', ignore: 'Wrote the comment in' }

interface Offer {
  page: Page
  findings: Finding[]
  edit: Edit | undefined
  /** Those of `findings` that the edit is for. */
  fixes: Finding[]
  /** The reader of the findings' load. */
  commentsIn?: CommentsIn
}

export interface Performed {
  text: string
  files: string[]
  undoId?: string
  applied?: Applied
}

/** An edit that has been written, with the findings that it is to fix. */
export interface Applied {
  route: string
  findings: Finding[]
  files: string[]
  undoId: string
}

/** Remembers what each finding's buttons would write, so that a page has only an id to send. */
export class Actions {
  readonly #root: string
  readonly #baselinePath: string | undefined
  readonly #offers = new LRUCache<string, Offer>({ max: MOST_OFFERS })
  readonly #undos = new LRUCache<string, FileChange[]>({ max: MOST_UNDOS })
  readonly #findRoute: FindRoute

  constructor(root: string, baselinePath: string | undefined, findRoute: FindRoute) {
    this.#findRoute = findRoute
    this.#root = root
    this.#baselinePath = baselinePath
  }

  offer(page: Page, findings: Finding[], edit: Edit | undefined, fixes = findings, commentsIn?: CommentsIn): string {
    const id = createHash('sha256')
      .update(JSON.stringify([page, edit?.id, findings.map(getFindingId)]))
      .digest('base64url')
    this.#offers.set(id, { page, findings, edit, fixes, commentsIn })
    return id
  }

  /** An edit to any source file may have changed what is true of a finding. */
  withdrawOffers(): void {
    this.#offers.clear()
  }

  /** Throws the reason, if nothing was written. */
  perform({ action, id, reason = '' }: ActionRequest): Performed {
    assertUnlocked(this.#root)
    if (action === 'undo') return this.#undo(id)
    const offer = this.#offers.get(id)
    if (!offer) throw new Error('The source has changed since this finding was made. Check the page again.')
    const write = {
      apply: () => this.#apply(offer),
      accept: () => this.#accept(offer),
      ignore: () => this.#ignore(offer, reason),
    }
    const changes = write[action]()
    const undoId = randomUUID()
    this.#undos.set(undoId, reversed(changes))
    const { text, files } = this.#tell(VERBS[action], changes)
    const applied = action === 'apply' ? { route: offer.page.name, findings: offer.fixes, files, undoId } : undefined
    return { text, files, undoId, applied }
  }

  /** Whether the files are still as that action left them. */
  isAsApplied(undoId: string): boolean {
    return this.#undos.get(undoId)?.every(isCurrent) ?? false
  }

  /** Leaves out what has been put back by hand. */
  listUndoIds(): string[] {
    return [...this.#undos].filter(([, changes]) => !reversed(changes).every(isCurrent)).map(([id]) => id)
  }

  #apply({ edit }: Offer): FileChange[] {
    if (!edit) throw new Error('This finding has no edit.')
    const files = formatEdit(this.#root, edit.files)
    applyChanges(this.#root, files)
    return files
  }

  #ignore({ findings, commentsIn }: Offer, reason: string): FileChange[] {
    const changes = commentsIn ? createIgnoreEdit(this.#root, findings, commentsIn, reason) : []
    if (changes.length === 0) throw new Error('This finding has no line for a comment.')
    applyChanges(this.#root, changes)
    return changes
  }

  #accept({ page, findings }: Offer): FileChange[] {
    const path = this.#baselinePath
    if (!path) throw new Error('Accept needs a file to write to. Name one in the `baseline` option.')
    assertWritable(this.#root, path)
    const [route, mask] = [this.#findRoute(page.name)?.pattern, createMask(this.#root)]
    const entries = findings.map((finding) => createPageEntry({ ...page, route }, finding, mask))
    const before = contentOf(path)
    updateBaseline(path, this.#root, entries, () => false)
    return [{ path, before, after: contentOf(path) }]
  }

  #undo(id: string): Performed {
    const changes = this.#undos.get(id)
    if (!changes) throw new Error('The dev server no longer remembers that edit, as after a restart.')
    applyChanges(this.#root, changes)
    this.#undos.delete(id)
    return this.#tell('Restored', changes)
  }

  #tell(verb: string, changes: FileChange[]): Performed {
    const files = changes.map(({ path }) => path)
    return { text: `${verb} ${files.map((path) => `\`${nameIn(this.#root, path)}\``).join(' and ')}.`, files }
  }
}
