import { describe, expect, test } from 'vitest'
import { createSourceAnswers } from '../../../src/analysis/answers.ts'
import { writeSources } from '../../support/sources.ts'

describe('how a prefetch is waited for', () => {
  const HEAD = `import { setTimeout as nap } from 'node:timers/promises'
import pTimeout from 'p-timeout'
import { sleep, within, withinByHand, run, slowQuery } from './time.ts'
`
  const TIME = `export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
export const within = (ms, work) => Promise.race([work, sleep(ms)])
export const withinByHand = (work) => new Promise((done) => { const timer = setTimeout(done, 9); work.finally(done) })
export async function run(start, ms) { await Promise.race([§5start(), sleep(ms)]) }
export const slowQuery = { queryKey: ['b'], queryFn: () => sleep(9) }`

  test.for([
    ['raced', 'await Promise.race([c.§1prefetchQuery(a), new Promise((r) => setTimeout(r, 9))])'],
    ['raced', 'return Promise.race([nap(9), c.§1query(a).catch(noop)])'],
    ['raced', 'await Promise.any([c.§1prefetchQuery(a), sleep(ms)])'],
    ['raced', 'const p = c.§1prefetchQuery(a); const limit = sleep(9); await Promise.race([p, limit])'],
    ['raced', 'await Promise.race([Promise.all(ids.§2map((id) => c.§1prefetchQuery(id))), sleep(9)])'],
    ['raced', 'const all = []; all.push(c.§1prefetchQuery(a)); await Promise.race([Promise.allSettled(all), nap(9)])'],
    ['raced', 'await within(9, c.§1prefetchQuery(a))'],
    ['raced', 'await Promise.all([withinByHand(c.§1prefetchQuery(a)), other])'],
    ['raced', 'await §6run(() => c.§1prefetchQuery(a), 9)'],
    ['raced', 'async function warm() { await c.§1prefetchQuery(a) }; await Promise.race([§2warm(), sleep(9)])'],
    ['raced', 'await §2new Promise((r) => { setTimeout(r, 9); c.§1prefetchQuery(a).then(r) })'],
    ['raced', 'try { await pTimeout(c.§1prefetchQuery(a), { milliseconds: 9 }) } catch {}'],
    ['raced', 'await within(9, within(9, c.§1prefetchQuery(a)))'],
    ['awaited', 'await c.§1prefetchQuery(a)'],
    ['awaited', 'let p = c.§1query(a); p = p.catch(noop); await p'],
    ['unknown', 'function again(p) { again(p) }; again(c.§1query(a))'],
    ['awaited', 'await Promise.all([c.§1prefetchQuery(a), sleep(9)])'],
    ['unknown', 'await Promise.race([c.§1prefetchQuery(a), c.prefetchQuery(slowQuery)])'],
    ['unknown', 'const sleep = () => other; await Promise.race([c.§1prefetchQuery(a), sleep(9)])'],
    ['unknown', 'return { later: c.§1query(a) }'],
    ['dropped', 'void c.§1prefetchQuery(a); await sleep(9)'],
    ['dropped', 'Promise.race([c.§1prefetchQuery(a), sleep(9)])'],
    ['dropped', 'within(9, c.§1prefetchQuery(a))'],
    ['dropped', 'ids.§2forEach(async (id) => { await within(9, c.§1prefetchQuery(id)) })'],
    ['dropped', 'async function warm() { await within(9, c.§1prefetchQuery(a)) }; §2warm()'],
  ])('%s: %s', ([wait, body]) => {
    const { root, at } = writeSources({
      'a.ts': `${HEAD}export async function loader(c, ms) { ${body} }`,
      'time.ts': TIME,
    })
    expect(createSourceAnswers(root).getWait(at(body.includes('§6') ? '156' : '12'))).toBe(wait)
  })
})

describe('a hook after one that suspends', () => {
  const HOOKS = `import { useSuspenseQuery as read } from '@tanstack/react-query'
export const useHome = () => §aread(home)
export const useAway = (id) => §bread(away(id))
export function useRival() { const { data } = useHome(); return §cread(away(data.rival)) }
export function useMember() { const { data } = §dread(me); if (!data) throw redirect('/'); return data }`

  function isNeedless([body, earlier = '1', later = '2']) {
    const { root, at } = writeSources({
      'hooks.ts': HOOKS,
      'a.tsx': `import { useSuspenseQuery as read } from '@tanstack/react-query'
import { useEffect } from 'react'
import { useAway, useHome, useMember, useRival } from './hooks.ts'
export function Match({ id }) { ${body} }`,
    })
    return createSourceAnswers(root).findSequentialSuspense(at(earlier), at(later)) !== undefined
  }

  test.for([
    ['const a = §1read(home); const b = §2read(away(id)); return a.data + b.data'],
    ['const { data } = §1read(home); const title = data.name; §2read(away)'],
    ['const a = §1read(home); useEffect(() => track(a.data), [a]); §2read(away)'],
    ['const me = read(session); §1read(home(me.data)); §2read(away(me.data))'],
    ['const a = §1read(home); read(third); §2read(away)'],
    ['const a = §1useHome(); const b = §2useAway(id)', 'a1', 'b2'],
    ['const [a] = trpc.home.§1useSuspenseQuery(); trpc.away.§2useSuspenseQuery({ id })'],
  ])('needs nothing: %s', (example) => expect(isNeedless(example)).toBe(true))

  test.for([
    ['const a = §1read(home); §2read(away(a.data.id))'],
    ['const { data } = §1read(home); const rival = data.rival; const options = away(rival); §2read(options)'],
    ['const a = §1read(home); §2read({ queryKey: ["away"], queryFn: () => get(a.data.url) })'],
    ['const a = §1read(home); function url() { return a.data.url }; §2read(away(url()))'],
    ['const a = §1read(home); let rival; if (a.data) rival = 1; §2read(away(rival))'],
    ['const a = §1read(home); if (!a.data.open) return null; §2read(away)'],
    ['const a = §1read(home); if (!a.data) throw notFound(); §2read(away)'],
    ['const a = §1read(home); assertMember(a.data); §2read(away)'],
    ['§1read(home); const again = useHome(); §2read(away(again.data))'],
    ['§1read(home); §2read(away(client.getQueryData(["home"])))'],
    ['const a = §1useHome(); §2useAway(a.data.id)', 'a1', 'b2'],
    ['§1useHome(); §2useRival()', 'a1', 'c2'],
    ['§1useMember(); §2read(away)', 'd1', '2'],
    ['§1read(home); const Child = () => §2read(away); return <Child />'],
    ['§2read(away); §1read(home)'],
  ])('may need it: %s', (example) => expect(isNeedless(example)).toBe(false))
})
