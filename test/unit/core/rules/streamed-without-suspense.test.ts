import { arrive, begin, fetch, POSTS, read, readData, ruleTable } from '../../../support/events.ts'

const streamed = (...reads) => ({
  server: [begin(POSTS), reads],
  browser: [fetch(POSTS, { by: 'stream' }), read(POSTS)],
})
const gives = 'streamed-without-suspense at hook'

ruleTable('streamed-without-suspense', {
  fires: {
    'a plain hook': { ...streamed(read(POSTS)), gives, says: 'useSuspenseQuery' },
    'an infinite hook': { ...streamed(read(POSTS, { infinite: true })), gives, says: 'useSuspenseInfiniteQuery' },
    'the stream won the race': {
      ...streamed(read(POSTS)),
      browser: [arrive(POSTS, { streamed: true }), readData(POSTS)],
      gives,
      says: 'was sent while pending',
    },
  },
  silent: {
    'a hook whose result is not rendered': { ...streamed(read(POSTS)), source: { isUnrendered: () => true } },
    'a hook that suspends': streamed(read(POSTS, { suspends: true })),
    'a plain hook below one that suspends': streamed(read(POSTS, { suspends: true }), readData(POSTS)),
    'a disabled hook': streamed(read(POSTS, { enabled: false })),
    'a browser-only hook': streamed(),
  },
})
