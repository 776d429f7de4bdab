import * as v from 'valibot'
import { ProbeEventSchema, ProblemSchema } from '../core/events.ts'
import { amount, id, list, text } from '../core/schemas.ts'
import { EVENTS_PER_MESSAGE, MOST_CRASHES, type LoadMessage } from '../core/protocol/page.ts'

/** Only a server dehydrates. */
const BrowserEventSchema = v.pipe(
  ProbeEventSchema,
  v.check(({ type }) => type !== 'dehydrate'),
)

const LoadMessageSchema = v.object({
  load: id,
  request: v.optional(id),
  url: text(100_000),
  navigation: v.optional(
    v.object({ from: text(100_000), sequence: amount, revisit: v.boolean(), underWay: v.boolean() }),
  ),
  offset: amount,
  events: list(BrowserEventSchema, EVENTS_PER_MESSAGE),
  status: v.optional(
    v.object({
      phase: v.picklist(['busy', 'stalled', 'quiet', 'idle']),
      ended: v.boolean(),
      adoptedMarkup: v.boolean(),
      restored: v.boolean(),
      overflowed: v.boolean(),
      isPending: v.optional(v.boolean()),
      requestStart: amount,
      crashes: v.optional(list(text(2000), MOST_CRASHES)),
      problems: list(ProblemSchema, 10),
    }),
  ),
})

/** Anything on the socket can send a message, so nothing in one is trusted. */
export function parseLoadMessage(message: unknown): LoadMessage | undefined {
  const result = v.safeParse(LoadMessageSchema, message, { abortEarly: true })
  return result.success ? result.output : undefined
}
