import { client, dehydrate, POSTS, prefetch, read, ruleTable } from '../../../support/events.ts'

const reused = client({ reused: true })
const gives = 'shared-query-client at client'

ruleTable('shared-query-client', {
  fires: {
    'a reused client is rendered': {
      server: [reused, read(POSTS), read(['b'])],
      gives,
      says: 'Two server requests used this `QueryClient`',
    },
    'a reused client is dehydrated': {
      server: [reused, dehydrate([])],
      gives,
      says: 'Two server requests used this `QueryClient`',
    },
  },
  silent: {
    'several clients in one request': { server: [read(POSTS), client({ client: 1 }), read(POSTS, { client: 1 })] },
    "a reused client is only the server's cache": { server: [reused, prefetch(POSTS)] },
  },
})
