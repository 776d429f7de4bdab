import { getClientClass } from '../phrases.ts'
import type { Load } from '../facts/load.ts'
import { defineRule, type Violation } from '../rule.ts'

/** A client that is neither rendered nor dehydrated is the server's own cache, and sharing it is the point. */
function checkClients(load: Pick<Load, 'clients'>): Violation[] {
  return [...load.clients.server.values()]
    .filter(({ reused, firstRead, dehydrations }) => reused && (firstRead !== undefined || dehydrations.length > 0))
    .map(({ site, library }) => ({
      site,
      summary: `Two server requests used this \`${getClientClass(library)}\`, so one visitor's data can be sent to the next, and the cache grows without end.`,
      fix: `Move \`new ${getClientClass(library)}()\` into the function that handles a request. Only the browser may keep one, which ${library.exports.includes('isServer') ? '`!isServer`' : "`typeof window !== 'undefined'`"} tells apart.`,
    }))
}

export const sharedQueryClient = defineRule({
  id: 'shared-query-client',
  severity: 'error',
  checks: { client: checkClients },
})
