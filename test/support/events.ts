// Builds events for the rules' tables. Each step is the events of one thing that an app does.
import { expect, test } from 'vitest'
import { judge } from '../../src/core/judge.ts'
import { judgeNavigation } from '../../src/core/navigation.ts'
import { DEFAULT_SETTINGS } from '../../src/core/settings.ts'
import { NO_SOURCE } from '../../src/core/source-answers.ts'

export const POSTS = ['posts']
const EXPORTS = [
  'HydrationBoundary',
  'queryOptions',
  'infiniteQueryOptions',
  'useSuspenseQuery',
  'useSuspenseInfiniteQuery',
  'isServer',
]
export const FETCHED_AT = 1000
const site = (name) => ({ stack: name })

function step(type, defaults) {
  return (key, fields = {}) => {
    const on = { query: JSON.stringify(key), client: fields.client ?? 0, at: 0 }
    return [
      { type: 'key', ...on, key },
      { type, ...on, ...defaults, ...fields },
    ]
  }
}

export const start = step('prefetch', { site: site('loader'), infinite: false, updatedAt: 0 })
export const fetch = step('fetch', {
  by: 'hook',
  duringLoad: true,
  site: site('hook'),
  infinite: false,
  staleTime: 60_000,
})
export const end = step('end', { updatedAt: FETCHED_AT, shape: { bytes: 10, types: [] } })
export const read = step('read', {
  site: site('hook'),
  enabled: true,
  suspends: false,
  infinite: false,
  data: 'none',
  fetching: false,
  updatedAt: 0,
})
export const arrive = step('arrive', {
  updatedAt: FETCHED_AT,
  age: 0,
  streamed: false,
  shape: { bytes: 10, types: [] },
})
export const [drop, invalidate] = ['drop', 'invalidate'].map((type) => step(type, { site: site('sweep') }))
export const mark = step('personal', {})
export const seed = step('seed', { updatedAt: FETCHED_AT })
export const shown = step('shown', {})
export const [use, optOut, collect, fail] = ['use', 'ignore', 'collect', 'fail'].map((type) => step(type, {}))

export const begin = (key, fields = {}) => [start(key, fields), fetch(key, { by: 'app', at: fields.at ?? 0 })]
export const prefetch = (key, fields = {}) => [begin(key, fields), end(key)]
export const readData = (key, fields = {}) => read(key, { data: 'other', updatedAt: FETCHED_AT, ...fields })
export const loadFetch = (key, fields = {}) => [
  read(key, fields),
  fetch(key, fields),
  end(key, { updatedAt: 2000, client: fields.client ?? 0 }),
]
export const refetch = (key, fields = {}, cached = {}) =>
  fetch(key, {
    staleTime: undefined,
    cached: { updatedAt: FETCHED_AT, initial: false, deliberate: false, ...cached },
    ...fields,
  })
export const dehydrate = (keys?) => ({
  type: 'dehydrate',
  client: 0,
  at: 0,
  queries: keys?.map((key) => JSON.stringify(key)),
})
export const mount = (client = 0) => ({ type: 'mount', client, at: 0 })
export const client = (fields = {}) => ({
  type: 'client',
  client: 0,
  at: 0,
  site: site('client'),
  reused: false,
  library: { adapter: 'react', major: 5, hasQueryMethod: true, hasSerializeData: true, exports: EXPORTS },
  ...fields,
})
export const at = site
export const comparing = (compared, caching = 'unstated') => ({
  visitor: 'ada',
  visitors: ['ada', 'guest'],
  caching,
  turnsGuestsAway: false,
  queries: [{ query: JSON.stringify(POSTS), ...compared }],
})

/** Each side starts with a client, unless it brings its own. */
export function toEvents(steps = []) {
  const events = steps.flat(Infinity)
  return events[0]?.type === 'client' ? events : [client(), ...events]
}

export const locate = (place) => (place?.stack ? [{ file: place.stack, line: 1, column: 1 }] : [])

export function getFindings({
  server,
  browser,
  navigation,
  source,
  comparison,
  settings = {},
  settled = true,
  ...rest
}) {
  const options = {
    settings: { ...DEFAULT_SETTINGS, ...settings },
    source: { ...NO_SOURCE, ...source },
    locate,
    comparison,
    settled,
    ...rest,
  }
  if (navigation) return judgeNavigation(toEvents(navigation), options).findings
  return judge({ kind: 'page', server: toEvents(server), browser: toEvents(browser) }, options).findings
}

/** `fires` maps a title to a load with all the findings that it `gives`, and what the rule `says`. In `silent` loads, the rule gives none. */
export function ruleTable(rule, { fires, silent }) {
  test.for(Object.entries(fires))('fires: %s', ([, load]) => {
    const findings = getFindings(load)
    expect(
      findings.map(
        (finding) => `${finding.rule}${finding.cause ? `/${finding.cause}` : ''} at ${finding.location?.file}`,
      ),
    ).toEqual([load.gives].flat())
    const own = findings.find((finding) => finding.rule === rule)
    expect(load.says, 'the row must say what it `says`').toBeTruthy()
    expect(`${own.message}\n${own.fix}`).toContain(load.says)
    // A phrase in a template without the `phrase` tag
    expect(own.message + own.fix).not.toContain('[object Object]')
    if (load.lacks) expect(own.fix).not.toContain(load.lacks)
  })
  test.for(Object.entries(silent))('is silent: %s', ([, load]) => {
    expect(getFindings(load).map((finding) => finding.rule)).toEqual(load.leaves ?? [])
  })
}
