// Where no guest's page has a query, its requests show whether a guest could have its answer.
import type { APIResponse, BrowserContext, Route } from 'playwright-core'
import type { Fingerprint } from '../../core/visitors/replay.ts'
import { getTraits, has, steadyTraits } from '../../core/visitors/traits.ts'
import { fingerprint } from '../../runtime/browser/replay/print.ts'

/** Any other header may be a credential. */
const ANONYMOUS_HEADER = /^(accept|accept-language|content-type|origin|trpc-accept|x-tsr-\w+)$/

/** Whether `answer` has all that stays the same in a visitor's own answers. */
export function isSameAnswer(own: (Fingerprint | undefined)[], answer: Fingerprint | undefined): boolean {
  if (answer === undefined || own.length < 2 || own.includes(undefined)) return false
  const steady = [...steadyTraits([own as Fingerprint[]])[0]!.values()]
  const traits = getTraits(answer)
  return steady.length > 0 && steady.every((trait) => has(traits, trait))
}

async function readAnswer(response: APIResponse): Promise<Fingerprint | undefined> {
  const data = await response.json().catch(() => response.text())
  return response.ok() ? fingerprint(data, 0) : undefined
}

/**
 * Lets a request through if the guest gets the same answer to it, and fails it otherwise. The page never sees the
 * guest's answer, at which the app might sign its visitor out.
 */
export async function passIfOpen(route: Route, guest: BrowserContext): Promise<void> {
  const request = route.request()
  if (!['fetch', 'xhr'].includes(request.resourceType())) return route.continue()
  const headers = Object.fromEntries(Object.entries(request.headers()).filter(([name]) => ANONYMOUS_HEADER.test(name)))
  const options = { method: request.method(), data: request.postDataBuffer() ?? undefined, headers, maxRedirects: 0 }
  const first = await route.fetch()
  const guests = await readAnswer(await guest.request.fetch(request.url(), options))
  // The guest's comes between the two, so that what changes with time is known to.
  const own = guests === undefined ? [] : [await readAnswer(first), await readAnswer(await route.fetch())]
  return isSameAnswer(own, guests) ? route.fulfill({ response: first }) : route.abort()
}
