import type { Channel } from './protocol.ts'

/** A channel between the threads of this process. A second listener for a message replaces the first. */
export function openBroadcast(channelName: string): Channel & { close(): void } {
  const channel: BroadcastChannel & { unref?(): void } = new BroadcastChannel(channelName)
  const listeners = new Map<string, (data: never) => void>()
  channel.onmessage = ({ data: [name, data] }) => listeners.get(name)?.(data as never)
  channel.unref?.()
  return {
    send: (name, data) => channel.postMessage([name, data]),
    on: (name, listener) => void listeners.set(name, listener),
    close: () => channel.close(),
  }
}
