export interface Address {
  /** With no slash at its end. */
  path: string
  /** The path and the query string, as they stand. */
  route: string
  historyLength: number
}

let known: Address | undefined
let isTold: boolean | undefined

export const trimSlash = (pathname: string): string => pathname.replace(/\/$/, '')

/** Whether the platform tells of every change of address, at the moment that it happens. */
function listenForChanges(): boolean {
  const platform = Reflect.get(window, 'navigation') as (EventTarget & { currentEntry?: object }) | undefined
  if (!platform?.currentEntry) return false
  platform.addEventListener('currententrychange', () => (known = undefined))
  return true
}

/** Every event asks where the page is, and `location` is slow to read. */
export function currentAddress(): Address {
  if (known) return known
  const { pathname, search } = location
  const address = { path: trimSlash(pathname), route: pathname + search, historyLength: history.length }
  if ((isTold ??= listenForChanges())) known = address
  return address
}
