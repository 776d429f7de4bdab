/** Those of the global `fetch`, and those of `node:http` and `node:https`. */
const CHANNELS = ['undici:request:create', 'http.client.request.start']

/** Calls `listener` in the context of whoever makes a request. A runtime without Node's channels never does. */
export function onOutgoingRequest(listener: () => void): void {
  const channels = globalThis.process?.getBuiltinModule?.('node:diagnostics_channel')
  for (const name of CHANNELS) channels?.subscribe(name, listener)
}
