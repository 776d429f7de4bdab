import {
  arrive,
  at,
  begin,
  dehydrate,
  end,
  fetch,
  optOut,
  read,
  readData,
  refetch,
  ruleTable,
} from '../../../support/events.ts'

const keys = (length, getKey = (id) => ['team', id]) => Array.from({ length }, (_, id) => getKey(id))
const TEAMS = keys(12)
const ends = (list, requests) => list.map((key, index) => end(key, index === 0 ? { requests } : {}))

/** The server prefetches the list, and `requests` go out meanwhile. */
const prefetched = (list, requests = list.length, getSite = () => 'loader') => ({
  server: [list.map((key) => begin(key, { site: at(getSite(key)) })), ends(list, requests), dehydrate(list)],
  browser: list.map((key) => [arrive(key), readData(key)]),
})
const inBrowser = (list, requests = list.length) => ({
  server: list.map((key) => read(key)),
  browser: [list.map((key) => [read(key), fetch(key)]), ends(list, requests)],
})
const [AT_LOADER, AT_HOOK] = ['query-per-row at loader', 'query-per-row at hook']
const OTHERS = keys(12, (id) => [`other${id}`])

ruleTable('query-per-row', {
  fires: {
    'on the server': { ...prefetched(TEAMS), gives: AT_LOADER, says: "12 queries like `['team', 0]`" },
    'from ten rows': { ...prefetched(keys(10)), gives: AT_LOADER, says: "10 queries like `['team', 0]`" },
    'in the browser, in place of twelve missing prefetches': {
      ...inBrowser(TEAMS),
      gives: AT_HOOK,
      says: 'only move the cost',
    },
    'one row after another': {
      ...prefetched(TEAMS),
      server: [TEAMS.map((key) => [begin(key), end(key, { requests: 1 })]), dehydrate(TEAMS)],
      gives: AT_LOADER,
      says: "12 queries like `['team', 0]`",
    },
    'beside other queries': {
      ...prefetched([...TEAMS, ...OTHERS]),
      gives: AT_LOADER,
      says: "12 queries like `['team', 0]`",
    },
    'an id in a field': {
      ...prefetched(keys(12, (id) => [{ _id: 'getTeam', path: { id } }])),
      gives: AT_LOADER,
      says: "12 queries like `[{ _id: 'getTeam', path: { id: 0 } }]`",
    },
    "an id in tRPC's input": {
      ...prefetched(keys(12, (id) => [['team', 'byId'], { input: id }])),
      gives: AT_LOADER,
      says: "12 queries like `[['team', 'byId'], { input: 0 }]`",
    },
    'an id in a URL': {
      ...prefetched(keys(12, (id) => [`/teams/${id}/logo`])),
      gives: AT_LOADER,
      says: "12 queries like `['/teams/0/logo']`",
    },
    'two lists': {
      ...prefetched([...TEAMS, ...keys(12, (id) => ['user', id])]),
      gives: [AT_LOADER, AT_LOADER],
      says: "12 queries like `['team', 0]`",
    },
  },
  silent: {
    'nine rows': prefetched(keys(9)),
    'rows that share a request': prefetched(TEAMS, 1),
    'rows that share requests in pairs': prefetched(TEAMS, 6),
    'a batch beside as many other requests': prefetched([...TEAMS, ...OTHERS], 13),
    'requests that cannot be seen': prefetched(TEAMS, 0),
    'keys with no prefix in common': prefetched(OTHERS),
    "tRPC's procedures of one router": prefetched(keys(12, (id) => [['team', `get${id}`], { type: 'query' }])),
    'keys that differ in two values': prefetched(keys(12, (id) => ['team', id, `tab${id}`])),
    'different queries in one list, each with its own function': {
      browser: [TEAMS.map((key, code) => [read(key), fetch(key, { code })]), ends(TEAMS, 12)],
    },
    'a line for each': prefetched(TEAMS, 12, ([, id]) => `line${id}`),
    'an ignored list': { ...prefetched(TEAMS), settings: { ignore: [{ queryKey: ['team'] }] } },
    'rows that opt out': { ...inBrowser(TEAMS), server: TEAMS.map((key) => [read(key), optOut(key)]) },
    'a refresh of rows that are on show': {
      server: prefetched(TEAMS, 1).server,
      browser: [prefetched(TEAMS).browser, TEAMS.map((key) => refetch(key, { staleTime: 0 })), ends(TEAMS, 12)],
    },
    'a batch in the browser, which is still not prefetched': {
      ...inBrowser(TEAMS, 1),
      leaves: TEAMS.map(() => 'missing-prefetch'),
    },
    'the rule is off': {
      ...inBrowser(TEAMS),
      settings: { rules: { 'query-per-row': 'off' } },
      leaves: TEAMS.map(() => 'missing-prefetch'),
    },
  },
})
