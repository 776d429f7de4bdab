import { expect, test } from 'vitest'
import { changedAnswer } from '../../../../src/core/visitors/change.ts'
import { Comparer, needsAnotherLoad } from '../../../../src/core/visitors/compare.ts'
import { compare, HANGS, createReplays, listVisitorLoads, THROWS, TURNED_AWAY } from '../../../support/visitors.ts'

const [GUEST, ADA, BOB] = ['nobody', 'ada', 'bob'].map((name) => ({ id: 1, name }))
const both = (answer) => ({ own: answer, sent: answer })
const open = (answer) => ({ own: answer, isOpenToGuests: true })
const at = (answer, ...times) => ({ runs: times.map((time) => ({ ...answer, time })) })
const idIn = (...ids) => ids.map((id) => ({ key: ['cart', id], own: id }))
const cyclic = {}
cyclic.self = cyclic

test.for([
  ['different answers', { guest: { own: GUEST }, ada: { own: ADA } }, 'personal'],
  ['two members who differ', { guest: { own: HANGS }, ada: { own: ADA }, bob: { own: BOB } }, 'personal'],
  ['a longer list', { guest: { own: [] }, ada: { own: [1] } }, 'personal'],
  ['a guest whose function throws', { guest: { own: THROWS }, ada: { own: ADA } }, 'personal'],
  ['a guest who is turned away', { guest: TURNED_AWAY, ada: { own: ADA } }, 'personal'],
  ['a closed page, and requests that are open', { guest: TURNED_AWAY, ada: open(ADA), bob: open(ADA) }, 'public'],
  ['the same, with one member', { guest: TURNED_AWAY, ada: open(ADA) }, undefined],
  [
    'the same, with each member in their key',
    { guest: TURNED_AWAY, ada: { ...open(ADA), key: ['cart', 7] }, bob: { ...open(BOB), key: ['cart', 8] } },
    'personal',
  ],
  ['a guest who does not ask', { guest: null, ada: { own: ADA } }, 'personal'],
  [
    'a key with the visitor in it',
    { guest: { key: ['cart', null], own: [] }, ada: { key: ['cart', 7], own: [] } },
    'personal',
  ],
  ['the same answer', { guest: { own: ADA }, ada: { own: { name: 'ada', id: 1 } } }, 'public'],
  ['a timestamp', { guest: at(GUEST, 1, 2), ada: at(GUEST, 3, 4) }, 'public'],
  ['a clock that ticks once, between the first runs', { guest: at(GUEST, 1, 2), ada: at(GUEST, 2, 2) }, 'public'],
  [
    'a shuffled list, with one row the same twice',
    {
      guest: {
        runs: [
          [1, 2, 3],
          [1, 3, 2],
        ],
      },
      ada: {
        runs: [
          [2, 1, 3],
          [2, 3, 1],
        ],
      },
    },
    'public',
  ],
  ['a Date and its text', { guest: { own: new Date(0) }, ada: { own: new Date(0).toJSON() } }, 'public'],
  ['a function that throws for all', { guest: { own: THROWS }, ada: { own: THROWS } }, undefined],
  ['a function that hangs for the guest', { guest: { own: HANGS }, ada: { own: ADA } }, undefined],
  ['a function that fails once', { guest: { runs: [THROWS, GUEST] }, ada: { own: ADA } }, undefined],
  [
    'a guest who was sent what their browser cannot get',
    { guest: { own: THROWS, sent: ADA }, ada: both(ADA) },
    undefined,
  ],
  ['a random id in the key', { guest: { key: ['post', 3], own: 3 }, ada: { key: ['post', 8], own: 8 } }, undefined],
  ['an id that is the same in every load', { guest: idIn(0, 0, 0, 0), ada: idIn(7, 7, 7, 7) }, 'personal'],
  ['an id that changes in the last load', { guest: idIn(0, 0, 0, 7), ada: idIn(7, 7, 7, 7) }, undefined],
  ['a guest alone', { guest: { own: GUEST } }, undefined],
  ['no function, and one load', { guest: { sent: GUEST }, ada: { sent: ADA } }, undefined],
  [
    'no function, and two loads',
    { guest: [{ sent: GUEST }, { sent: GUEST }], ada: [{ sent: ADA }, { sent: ADA }] },
    'personal',
  ],
  [
    'a coin that falls otherwise in a second load',
    { guest: [{ own: true }, { own: false }], ada: [{ own: false }, { own: false }] },
    undefined,
  ],
  ['a key that does not come again', { guest: [null, null], ada: [{ own: ADA }, null] }, undefined],
])('audience: %s', ([, visitors, audience]) => {
  const audiences = [...compare(visitors).values()].flatMap(({ queries }) => queries.map((query) => query.audience))
  expect([...new Set(audiences)]).toEqual([audience])
})

const NAME = ['data.name']

test.for([
  ['their own', { guest: both(GUEST), ada: both(ADA) }, { ownPaths: NAME }],
  ['what guests do not get', { guest: TURNED_AWAY, ada: both(ADA) }, { ownPaths: [] }],
  ['what the guest gets too', { guest: both(GUEST), ada: both(GUEST), bob: both(BOB) }, {}],
  ["the guest's", { guest: both(GUEST), ada: { own: ADA, sent: GUEST } }, { fault: { kind: 'guest', paths: NAME } }],
  [
    "the guest's, and then a refetch",
    { guest: both(GUEST), ada: { own: ADA, sent: GUEST, replaced: true } },
    { needsRefetch: true },
  ],
  [
    "the guest's, which another member's equals",
    { guest: both(GUEST), ada: { own: ADA, sent: GUEST }, bob: both(GUEST) },
    { fault: { kind: 'guest', paths: NAME } },
  ],
  [
    "nobody's, behind a sign-in",
    { guest: TURNED_AWAY, ada: { own: ADA, sent: GUEST }, bob: { own: BOB, sent: GUEST } },
    { fault: { kind: 'guest', paths: NAME } },
  ],
  [
    "an empty list, which another member's is too",
    { guest: TURNED_AWAY, ada: { own: { items: [1] }, sent: { items: [] } }, bob: both({ items: [] }) },
    { fault: { kind: 'guest', paths: ['data.items'] } },
  ],
  [
    "another member's",
    { guest: both(GUEST), ada: { own: ADA, sent: BOB }, bob: both(BOB) },
    { fault: { kind: 'other-visitor', owner: 'bob', paths: NAME } },
  ],
  [
    "another member's, with no hook to read it",
    { guest: both(GUEST), ada: { sent: BOB }, bob: both(BOB) },
    { fault: { kind: 'other-visitor', owner: 'bob', paths: NAME } },
  ],
  [
    'an envelope',
    { guest: { own: ADA }, ada: { own: ADA, sent: { result: ADA } } },
    {
      fault: {
        kind: 'shape',
        differences: ['id', 'name'].map((field) => ({ path: `data.${field}`, sent: 'absent', expected: 'present' })),
      },
    },
  ],
  [
    'an object for a list',
    { guest: { own: [] }, ada: { own: [], sent: { items: [] } } },
    { fault: { kind: 'shape', differences: [{ path: 'data', sent: 'an object', expected: 'an array' }] } },
  ],
  [
    'the same record with a field less',
    { guest: { own: ADA }, ada: { own: ADA, sent: { id: 1 } } },
    { fault: { kind: 'shape', differences: [{ path: 'data.name', sent: 'absent', expected: 'present' }] } },
  ],
  ['another record, without an optional field', { guest: { own: ADA }, ada: { own: ADA, sent: { id: 2 } } }, {}],
  ['more fields', { guest: { own: ADA }, ada: { own: ADA, sent: { ...ADA, more: 1 } } }, {}],
  ['null for a value', { guest: { own: ADA }, ada: { own: ADA, sent: { ...ADA, name: null } } }, {}],
  [
    'a list in another order, the same for all',
    {
      guest: TURNED_AWAY,
      ada: {
        own: [
          { id: 1, liked: false },
          { id: 2, liked: null },
        ],
        sent: [
          { id: 2, liked: null },
          { id: 1, liked: false },
        ],
      },
      bob: {
        own: [
          { id: 1, liked: true },
          { id: 2, liked: null },
        ],
        sent: [
          { id: 2, liked: null },
          { id: 1, liked: true },
        ],
      },
    },
    {},
  ],
  ['older data', { guest: { own: ADA }, ada: { own: ADA, sent: BOB } }, {}],
  ['a Map that JSON emptied', { guest: { own: new Map([[1, 2]]) }, ada: { own: new Map([[1, 2]]), sent: {} } }, {}],
  [
    'more pages',
    {
      guest: { own: { pages: [ADA], pageParams: [] } },
      ada: { own: { pages: [ADA], pageParams: [] }, sent: { pages: [ADA, 2], pageParams: [0, 1] } },
    },
    {},
  ],
  ['anything, where the function throws', { guest: both(GUEST), ada: { own: THROWS, sent: GUEST } }, {}],
  ['data with a cycle', { guest: both(GUEST), ada: { own: ADA, sent: cyclic } }, {}],
])('a member is sent %s', ([, visitors, expected]) => {
  const { fault, ownPaths, needsRefetch } = compare(visitors).get('ada').queries[0]
  expect({ fault, ownPaths, needsRefetch }).toEqual({ needsRefetch: false, ...expected })
})

test.for([
  ['their own', ADA, NAME],
  ["the guest's", GUEST, undefined],
])('a page that holds %s answer without its envelope', ([, sent, ownPaths]) => {
  const visitors = { guest: { own: { user: GUEST }, sent: GUEST }, ada: { own: { user: ADA }, sent } }
  expect(compare(visitors).get('ada').queries[0]).toMatchObject({ ownPaths, fault: { kind: 'shape' } })
})

test('a path names no field that the source lacks', () => {
  const [guest, ada] = [1, 2].map((score) => both({ scores: { ada: score } }))
  const comparer = new Comparer((field) => field === 'scores')
  expect(compare({ guest, ada }, 'shared', comparer).get('ada').queries[0].ownPaths).toEqual(['data.scores.*'])
})

test("a guest who is sent a member's answer", () => {
  const { fault } = compare({ ada: both(ADA), guest: { own: GUEST, sent: ADA } }).get('guest').queries[0]
  expect(fault).toEqual({ kind: 'other-visitor', owner: 'ada', paths: NAME })
})

test('a query that guests get on one page is public on a page that turns them away', () => {
  const comparer = new Comparer()
  compare({ guest: both(ADA), ada: both(ADA) }, 'shared', comparer)
  const [query] = compare({ guest: TURNED_AWAY, ada: both(ADA) }, 'shared', comparer).get('ada').queries
  expect([query.audience, query.ownPaths, comparer.getReach(['posts'])]).toEqual(['public', undefined, 'everyone'])
})

test.for([
  ['hangs', HANGS, undefined],
  ['is refused', THROWS, 'signed-in'],
])('a query behind a sign-in that a guest is sent elsewhere, where their own request %s', ([, own, reach]) => {
  const routes = [
    { guest: { own, sent: ADA }, ada: { own: HANGS, sent: ADA } },
    { guest: TURNED_AWAY, ada: both(ADA) },
  ]
  for (const order of [routes, routes.toReversed()]) {
    const comparer = new Comparer()
    for (const visitors of order) compare(visitors, 'shared', comparer)
    expect(comparer.getReach(['posts'])).toBe(reach)
  }
})

test('a visitor is like the guest until one page tells them apart', () => {
  const comparer = new Comparer()
  compare({ guest: both(GUEST), ada: both(GUEST), bob: both(GUEST), cy: both(GUEST) }, undefined, comparer)
  compare({ guest: TURNED_AWAY, ada: TURNED_AWAY, bob: null, cy: TURNED_AWAY }, undefined, comparer)
  compare({ guest: both(GUEST), ada: both(GUEST), bob: both(GUEST), cy: both(ADA) }, undefined, comparer)
  expect(['ada', 'bob', 'cy'].map((name) => comparer.isLikeGuest(name))).toEqual([true, false, false])
})

test('only a shared page with something that is not known to be public is loaded twice', () => {
  const personal = { guest: both(GUEST), ada: both(ADA) }
  const loads = [
    listVisitorLoads(personal, 'shared'),
    listVisitorLoads(personal),
    listVisitorLoads({ ...personal, ada: both(GUEST) }, 'shared'),
  ]
  expect(loads.map(needsAnotherLoad)).toEqual([true, false, false])
})

test('a query with no function in the browser gets one second load, if visitors were sent different answers', () => {
  const comparer = new Comparer()
  const sent = (key, guest, ada) => listVisitorLoads({ guest: { key, sent: guest }, ada: { key, sent: ada } })
  const routes = [
    sent(['menu'], GUEST, GUEST),
    listVisitorLoads({ guest: both(GUEST), ada: both(ADA) }),
    sent(['session', 1], GUEST, ADA),
    sent(['session', 2], GUEST, ADA),
  ]
  expect(routes.map((visits) => comparer.claimSecondLoad(visits))).toEqual([false, false, true, false])
})

test("a shared page is loaded until it is known whether a key's id is the visitor's", () => {
  const loads = [[0], [0, 0], [0, 1], [0, 0, 0, 0]].map((ids) =>
    listVisitorLoads({ guest: idIn(...ids), ada: idIn(...ids.map(() => 7)) }, 'shared'),
  )
  expect(loads.map(needsAnotherLoad)).toEqual([true, true, false, false])
})

test.for([
  ['the same answer from the server', [{ own: ADA }], both(ADA), false],
  ["the guest's answer from the server", [{ own: ADA }], { own: ADA, sent: GUEST }, true],
  ['another answer from the function', [{ own: ADA }], { own: BOB }, true],
  ['a function that now throws', [{ own: ADA }], { own: THROWS }, true],
  [
    'a field that had changed between two loads before',
    [at(ADA, 1, 1), at(ADA, 2, 2)],
    { ...at(ADA, 3, 3), sent: { ...ADA, time: 3 } },
    false,
  ],
])('after an edit, %s', ([, before, after, isChanged]) => {
  expect(
    changedAnswer(
      before.map((load) => createReplays(load)),
      createReplays(after),
    ),
  ).toEqual(isChanged ? ['posts'] : undefined)
})

test('after an edit, a field that has changed by itself on another route is left out, and no other', () => {
  const changed = (now, elsewhere) =>
    changedAnswer(
      [createReplays(at(ADA, 1, 1))],
      createReplays(now),
      elsewhere.map((load) => createReplays(load)),
    )
  expect(changed(at(ADA, 3, 3), [])).toEqual(['posts'])
  expect(changed(at(ADA, 3, 3), [at(ADA, 2, 2)])).toBeUndefined()
  expect(changed(at(BOB, 3, 3), [at(ADA, 2, 2)])).toEqual(['posts'])
})
