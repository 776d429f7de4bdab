// Starts the page's half over Vite's socket.
import { startPage } from '../../runtime/browser/index.ts'
import { CHANNEL, type PageChannel, type PageConfig } from '../../core/protocol/page.ts'

/** Filled in when the dev server loads this module. */
declare const __PAGE_CONFIG__: PageConfig

// Vite provides it only where it is spelled out.
const hot = import.meta.hot
if (hot) {
  const channel: PageChannel = {
    send: (name, data) => hot.send(name, data),
    on: (name, listener) => hot.on(name === CHANNEL.closed ? 'vite:ws:disconnect' : name, listener),
    beforeUpdate: (listener) => hot.on('vite:beforeUpdate', listener),
  }
  startPage(() => channel, __PAGE_CONFIG__)
}
