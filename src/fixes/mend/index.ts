import type { Finding } from '../../audit/finding.ts'
import { hookName, looksLikePrefetch } from '../../source/calls.ts'
import { addPrefetch } from './add-prefetch.ts'
import { awaitPrefetch } from './await-prefetch.ts'
import { joinPrefetches } from './join-prefetches.ts'
import { liftBoundary } from './lift-boundary.ts'
import { matchKey } from './match-key.ts'
import type { Case, Mender, Remedy } from './mender.ts'
import { removePrefetch } from './remove-prefetch.ts'
import { setStaleTime } from './set-stale-time.ts'
import { callsOf } from './wanted.ts'
import { placeOf, readerOf } from './wording.ts'

/** By `rule/cause`, or else by rule. */
const MENDERS: Record<string, Mender> = {
  'missing-prefetch': addPrefetch,
  waterfall: addPrefetch,
  'fetch-on-navigation/not-prefetched': addPrefetch,
  'fetch-on-navigation/key-differs': matchKey,
  'key-mismatch': matchKey,
  'unused-prefetch': removePrefetch,
  'lost-prefetch/not-awaited': awaitPrefetch,
  'serial-prefetch': joinPrefetches,
  'refetch-after-hydration/no-stale-time': setStaleTime,
}

function menderOf({ rule, cause }: Finding): Mender | undefined {
  // Hooks that wait for one another on the server are already fetched there.
  return cause === 'on-server' ? undefined : (MENDERS[`${rule}/${cause}`] ?? MENDERS[rule])
}

export function isMendable(finding: Finding): boolean {
  return menderOf(finding) !== undefined
}

/** Where there is no edit, the rule's advice still gains the names that the source has. */
const nameTheCode: Mender = (subject) => {
  const calls = callsOf(subject)
  const [call] = calls
  if (call?.type !== 'CallExpression') return undefined
  const verb = hookName(call) ? 'reads' : looksLikePrefetch(call) ? 'prefetches' : undefined
  const named = readerOf(calls)
  return verb && { advice: `${placeOf(subject.tree, named.call)} ${verb} ${named.options}. ${subject.finding.fix}` }
}

export function remedyFor(subject: Case): Remedy | undefined {
  const query = subject.judgement.subjects.get(subject.finding)
  // A hook that builds another key on each side is beyond any loader's help.
  if (query && subject.judgement.load.keyPairs.has(query)) return nameTheCode(subject)
  const mender = subject.finding.cause === 'not-hydrated' ? liftBoundary : menderOf(subject.finding)
  return mender?.(subject) ?? nameTheCode(subject)
}
