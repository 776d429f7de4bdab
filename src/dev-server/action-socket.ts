import * as v from 'valibot'
import { createDebugger } from '../core/debug.ts'
import { ACTION_CHANNEL, ACTIONS, type ActionOutcome } from '../core/protocol/actions.ts'
import { getErrorMessage } from '../core/text.ts'
import type { Actions } from './actions.ts'
import type { Pages } from './host.ts'
import { THIS_MACHINE } from './machine.ts'
import type { SourceChanges } from './source-changes.ts'
import type { EditVerifier } from './edit-verifier.ts'

const debug = createDebugger('dev-server')

const Request = v.strictObject({
  action: v.picklist(ACTIONS),
  id: v.pipe(v.string(), v.maxLength(100)),
  reason: v.optional(v.string()),
})

/** Carries out the overlay's Apply, Accept, Ignore here and Undo. */
export function listenForActions(pages: Pages, actions: Actions, verifier: EditVerifier, changes: SourceChanges): void {
  pages.on(ACTION_CHANNEL.request, (data, page) => {
    if (!v.is(Request, data)) return debug.skipped("an overlay's action", 'its message is malformed')
    const answer = (outcome: Omit<ActionOutcome, 'action' | 'id'>): void =>
      page.send(ACTION_CHANNEL.outcome, { ...data, ...outcome })
    try {
      if (page.machine !== THIS_MACHINE)
        throw new Error("Only a page that is opened on the dev server's machine, at localhost, may change files.")
      const { text, files, undoId, applied } = actions.perform(data)
      const start = applied && verifier.open(applied)
      // At once, since the dev server may reload the page as soon as it sees the files.
      answer({ done: true, text, undoId })
      void changes.whenSeen(files).then(() => {
        start?.()
        page.send(ACTION_CHANNEL.ready, {})
      })
    } catch (error) {
      debug.caught(`${data.action} from the overlay`, error)
      const text = `Nothing was written. ${getErrorMessage(error).replace('[prefetch-guard] ', '')}`
      answer({ done: false, text, undoId: actions.isAsApplied(data.id) ? data.id : undefined })
    }
  })
}
