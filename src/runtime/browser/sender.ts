import type { PageView } from '../../core/protocol/view.ts'
import { withStack } from '../probe/site.ts'
import { CHANNEL, EVENTS_PER_MESSAGE, type LoadMessage, type PageChannel } from '../../core/protocol/page.ts'

/** Sends the next events of one load or navigation. */
export type Send = (batch: Omit<LoadMessage, 'offset'>) => void

/** Each sender counts its own events. */
export function connect(channel: PageChannel): { createSender(): Send; isAnswered(): boolean } {
  let connected = true
  let unanswered = 0
  // The first load of a page that no server rendered gets a second view, as a navigation.
  channel.on(CHANNEL.view, ({ from }: PageView) => (unanswered -= from === '' ? 0 : 1))
  channel.on(CHANNEL.closed, () => (connected = false))
  const createSender = (): Send => {
    let offset = 0
    return ({ status, ...batch }) => {
      unanswered += 1
      const unsent = batch.events.map(withStack)
      do {
        const events = unsent.splice(0, EVENTS_PER_MESSAGE)
        const message: LoadMessage = { ...batch, offset, events, status: unsent.length > 0 ? undefined : status }
        if (connected) channel.send(CHANNEL.load, message)
        offset += events.length
      } while (unsent.length > 0)
    }
  }
  return { createSender, isAnswered: () => unanswered <= 0 }
}
