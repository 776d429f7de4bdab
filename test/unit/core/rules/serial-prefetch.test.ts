import { arrive, at, begin, end, readData, ruleTable } from '../../../support/events.ts'

/** A prefetch from the line `line` that runs from `from` to `to`, as its two steps. */
const starts = (name, from, line = name) => begin([name], { at: from, site: at(line) })
const ends = (name, to) => end([name], { at: to })
const call = (name, from, to, line?) => [starts(name, from, line), ends(name, to)]

function load(server, { needs = [], owners = {}, unread = '', ...rest } = {}) {
  const names = ['a', 'b', 'c', 'd']
  const findSequentialAwait = ([earlier], [later]) =>
    needs.includes(`${later.file} ${earlier.file}`) || owners[earlier.file] !== owners[later.file]
      ? undefined
      : { owner: owners[later.file] ?? 'loader', later }
  const browser = names.map((name) => [arrive([name]), unread.includes(name) ? [] : readData([name])])
  return { server, browser, source: { findSequentialAwait }, ...rest }
}

const three = [call('a', 0, 60), call('b', 60, 120), call('c', 120, 200)]

ruleTable('serial-prefetch', {
  fires: {
    'once for a function, at the first call that waited': load(three, {
      gives: 'serial-prefetch at b',
      says: 'save 120 ms',
    }),
    'in a loop': load([call('a', 0, 100, 'loop'), call('b', 100, 200, 'loop')], {
      gives: 'serial-prefetch at loop',
      says: 'would save 100 ms',
    }),
    'after a call that it does need': load([call('a', 0, 100), call('b', 100, 200), call('c', 200, 300)], {
      needs: ['b a', 'c a'],
      gives: 'serial-prefetch at c',
      says: 'save 100 ms',
    }),
    'in each of two loaders that run side by side': load(
      [
        starts('a', 0),
        starts('c', 0),
        ends('a', 150),
        starts('b', 150),
        ends('c', 160),
        starts('d', 160),
        ends('b', 300),
        ends('d', 400),
      ],
      {
        owners: { c: 'child', d: 'child' },
        gives: ['serial-prefetch at b', 'serial-prefetch at d'],
        says: 'would save 150 ms',
      },
    ),
  },
  silent: {
    'the calls run together': load([starts('a', 0), starts('b', 0), ends('a', 200), ends('b', 200)]),
    'it would save under 100 ms': load([call('a', 0, 99), call('b', 99, 900)]),
    'each call needs the one before': load(three, { needs: ['b a', 'c b'] }),
    'the last call needs the first': load(three, { needs: ['c a'] }),
    'the calls are in different functions': load(three, { owners: { a: 'guard', b: 'parent', c: 'child' } }),
    'the source cannot be read': { ...load(three), source: {} },
    'a call is ignored': load(three, { settings: { ignore: [{ queryKey: ['a'] }] } }),
    'a call is to be removed': load(three, { unread: 'a', leaves: ['unused-prefetch'] }),
  },
})
