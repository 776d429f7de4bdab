import { withStack } from '../probe/site.ts'
import { CHANNEL, EVENTS_PER_MESSAGE, type LoadMessage, type PageChannel } from '../../core/protocol/page.ts'

/** Sends the next events of one load or navigation. */
export type Send = (batch: Omit<LoadMessage, 'offset'>) => void

/** Returns a function that makes a sender, each of which counts its own events. */
export function connect(channel: PageChannel): () => Send {
  let connected = true
  channel.on(CHANNEL.closed, () => (connected = false))
  return () => {
    let offset = 0
    return ({ status, ...batch }) => {
      const unsent = batch.events.map(withStack)
      do {
        const events = unsent.splice(0, EVENTS_PER_MESSAGE)
        const message: LoadMessage = { ...batch, offset, events, status: unsent.length > 0 ? undefined : status }
        if (connected) channel.send(CHANNEL.load, message)
        offset += events.length
      } while (unsent.length > 0)
    }
  }
}
