// Advice names only what the installed library has.
import { expect, test } from 'vitest'
import {
  arrive,
  begin,
  client,
  dehydrate,
  end,
  fetch,
  getFindings,
  loadFetch,
  POSTS,
  read,
  readData,
} from '../../support/events.ts'

function fixFor(library, { server, browser = [], reused = false }) {
  const own = client({ reused, library: { adapter: 'react', major: 5, exports: [], ...library } })
  return getFindings({ server: [own, server], browser: [{ ...own, reused: false }, browser] })[0].fix
}

const lossy = {
  server: [begin(POSTS), end(POSTS, { shape: { types: [['data', 'Date']] } })],
  browser: [arrive(POSTS), readData(POSTS)],
}
const streamed = { server: [begin(POSTS), read(POSTS)], browser: [fetch(POSTS, { by: 'stream' }), read(POSTS)] }
const infinite = { server: [dehydrate([]), read(POSTS)], browser: [loadFetch(POSTS, { infinite: true })] }
const shared = { server: [dehydrate([])], reused: true }

test.for([
  ['serializeData', lossy, { hasSerializeData: true }],
  ['useSuspenseQuery', streamed, { exports: ['useSuspenseQuery'] }],
  ['infiniteQueryOptions', infinite, { exports: ['infiniteQueryOptions'] }],
  ['queryClient.infiniteQuery', infinite, { hasQueryMethod: true }],
  ['isServer', shared, { exports: ['isServer'] }],
])('%s', ([name, load, library]) => {
  expect(fixFor(library, load)).toContain(name)
  expect(fixFor({}, load)).not.toContain(name)
})

test('Vue is told to await its hook', () => {
  for (const load of [streamed, infinite]) expect(fixFor({ adapter: 'vue' }, load)).toContain('`await suspense()`')
})
