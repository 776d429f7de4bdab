import type { ServerResponse } from 'node:http'
import { appendOnSend } from '../../dev-server/headers.ts'
import { APP_CACHE_CONTROL } from '../../core/protocol/page.ts'

/** What `next dev` gives every page last, whatever the app has asked for. */
const DEVELOPMENT_ONLY = /^no-(store|cache)(, must-revalidate)?$/

/** Tells, in a header beside it, the `Cache-Control` that `next dev` replaces. Production would send that one. */
export function revealCacheControl(response: ServerResponse): void {
  const { setHeader } = response
  const values: string[] = []
  response.setHeader = function (this: ServerResponse, name, value) {
    if (String(name).toLowerCase() === 'cache-control') values.push(String(value))
    return setHeader.call(this, name, value)
  }
  appendOnSend(response, APP_CACHE_CONTROL, (getHeader) =>
    DEVELOPMENT_ONLY.test(String(getHeader('cache-control'))) ? (values.at(-2) ?? '') : undefined,
  )
}
