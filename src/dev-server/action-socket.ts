import * as v from 'valibot'
import type { ViteDevServer } from 'vite'
import { ACTION_CHANNEL, ACTIONS, type ActionOutcome } from '../overlay/actions.ts'
import { messageOf } from '../report/text.ts'
import type { Actions } from './actions.ts'
import type { SourceChanges } from './source-changes.ts'
import { isFromThisMachine } from './this-machine.ts'

const Request = v.strictObject({ action: v.picklist(ACTIONS), id: v.pipe(v.string(), v.maxLength(100)) })

/** Carries out the overlay's Apply, Accept and Undo. */
export function listenForActions({ ws }: ViteDevServer, actions: Actions, changes: SourceChanges): void {
  const localSockets = new WeakSet<object>()
  ws.on('connection', (socket, request) => isFromThisMachine(request) && localSockets.add(socket))

  ws.on(ACTION_CHANNEL.request, (data: unknown, client) => {
    if (!v.is(Request, data)) return
    const answer = (outcome: Omit<ActionOutcome, 'action' | 'id'>): void =>
      client.send(ACTION_CHANNEL.outcome, { ...data, ...outcome })
    try {
      if (!localSockets.has(client.socket))
        throw new Error("Only a page that is opened on the dev server's machine, at localhost, may change files.")
      const { text, files, undoId } = actions.perform(data)
      // At once, since Vite may reload the page as soon as it sees the files.
      answer({ done: true, text, undoId })
      void changes.whenSeen(files).then(() => client.send(ACTION_CHANNEL.ready, {}))
    } catch (error) {
      answer({ done: false, text: `Nothing was written. ${messageOf(error).replace('[prefetch-guard] ', '')}` })
    }
  })
}
