import { getDeliveries, getServerOrigin } from '../facts/history.ts'
import { quoteDataPath } from '../phrases.ts'
import { defineRule, type QueryCheck } from '../rule.ts'
import { nameQueryFunction, phrase } from '../wording.ts'

const PATHS_NAMED = 3

const checkTypes: QueryCheck = (query, load) => {
  const origin = getServerOrigin(query)
  const [delivery] = getDeliveries(query)
  const end = query.server.ends.findLast(({ updatedAt }) => delivery?.streamed || updatedAt === delivery?.updatedAt)
  const [sent, received] = [end?.shape?.types, delivery?.shape?.types]
  if (!origin || !sent?.length || !received) return undefined
  const kept = new Set(received.map(String))
  const lost = sent.filter((entry) => !kept.has(String(entry)))
  if (lost.length === 0) return undefined
  if (lost.every(([, type]) => type === 'undefined')) {
    return {
      site: origin.site,
      summary: phrase`A page parameter of ${query} is \`undefined\` on the server and arrives as \`null\`, which a refetch then passes to the query function.`,
      fix:
        load.library.major === 5
          ? phrase`Give ${query} an \`initialPageParam\` that JSON carries, such as \`null\` or \`0\`, and have its query function expect that.`
          : phrase`Have the ${nameQueryFunction(query)} take a \`pageParam\` of \`null\` for the first page. A default value covers only \`undefined\`. This version cannot send another, so then \`ignore\` this rule for the key.`,
    }
  }
  const named = lost
    .slice(0, PATHS_NAMED)
    .map(([path, type]) => `${quoteDataPath(path, load)} (${type})`)
    .join(', ')
  const serializer = load.library.hasSerializeData
    ? "set `dehydrate: { serializeData }` and `hydrate: { deserializeData }` in the client's `defaultOptions`"
    : 'send the dehydrated state through a serializer'
  return {
    site: origin.site,
    summary: phrase`In ${query}, a value changes type on the way to the browser: ${named}.`,
    detail: 'Code that works on the server can fail during hydration.',
    fix: phrase`Return plain JSON from the ${nameQueryFunction(query)}, such as ISO text for a date. Or ${serializer}, with a library such as superjson.`,
  }
}

export const lossySerialization = defineRule({
  id: 'lossy-serialization',
  severity: 'warn',
  checks: { delivery: checkTypes },
})
