import { arrive, begin, end, POSTS, readData, ruleTable } from '../../../support/events.ts'

const [DATE, MAP] = [
  ['data.at', 'Date'],
  ['data.byId', 'Map'],
]
const load = (sent, received) => ({
  server: [begin(POSTS), end(POSTS, { shape: { types: sent } })],
  browser: [arrive(POSTS, { shape: { types: received } }), readData(POSTS)],
  source: { isSpelled: (_, word) => word !== 'ada' },
})
const gives = 'lossy-serialization at loader'

ruleTable('lossy-serialization', {
  fires: {
    'a Date becomes text': { ...load([DATE], []), gives, says: '`data.at` (Date)' },
    'only one of two types survives': { ...load([DATE, MAP], [DATE]), gives, says: ': `data.byId` (Map).' },
    "a record's key is data": { ...load([['data.byId.ada.at', 'Date']], []), gives, says: '`data.byId.*.at` (Date)' },
  },
  silent: {
    'plain JSON': load([], []),
    'a serializer brings it back': load([DATE], [DATE]),
    'the browser revives text on purpose': load([], [DATE]),
    "the browser's data was too large to see whole": load([DATE], undefined),
  },
})
