// Which tests are judged. A component test leaves out the loader, so its fetch says nothing about the page.
import type { ProbeEvent } from '../../core/events.ts'
import type { Audit } from '../../core/finding.ts'
import { isInRenderer, isInServerRenderer } from '../../core/places/renderers.ts'
import type { Scope, TestRecord } from './contract.ts'

const carriesState = ({ type }: ProbeEvent): boolean => type === 'arrive' || type === 'dehydrate'

/** Whether the test itself prefetched for a client before it rendered, or rendered on the server. */
function actsAsServer(events: readonly ProbeEvent[]): boolean {
  const mounted = new Set(events.filter(({ type }) => type === 'mount').map(({ client }) => client))
  const firstRender = events.findIndex(({ type }) => type === 'read' || type === 'mount')
  return events.some((event, index) =>
    event.type === 'prefetch'
      ? (firstRender < 0 || index < firstRender) && !isInRenderer(event.site)
      : event.type === 'read' && !mounted.has(event.client) && isInServerRenderer(event.site),
  )
}

export function loadsPage({ hydrates, rendersRoute, events }: TestRecord): boolean {
  return hydrates || rendersRoute || events.some(carriesState) || actsAsServer(events)
}

function hasTwoClients({ rendersRoute, routerHasOtherClient, events }: TestRecord): boolean {
  const rendering = new Set(events.filter(({ type }) => type === 'read').map(({ client }) => client))
  if (!rendersRoute || rendering.size === 0 || events.some(carriesState)) return false
  return routerHasOtherClient || events.some(({ type, client }) => type === 'prefetch' && !rendering.has(client))
}

export function findReasonNotToJudge(test: TestRecord, scope: Scope): Audit['notJudged'] {
  if (hasTwoClients(test)) return 'two-clients'
  return scope === 'all' || test.isAssertion || loadsPage(test) ? undefined : 'no-page'
}
