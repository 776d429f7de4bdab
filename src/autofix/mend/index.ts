import type { Finding } from '../../core/finding.ts'
import { getRuleMeta } from '../../core/registry.ts'
import type { FixKind } from '../../core/rule.ts'
import { getHookName, looksLikePrefetch } from '../../analysis/queries/calls.ts'
import { addPrefetch } from './add-prefetch.ts'
import { awaitPrefetch } from './await-prefetch.ts'
import { joinPrefetches } from './join-prefetches.ts'
import { liftBoundary } from './lift-boundary.ts'
import { matchKey } from './match-key.ts'
import type { Case, Mender, Remedy } from './mender.ts'
import { removePrefetch } from './remove-prefetch.ts'
import { setStaleTime } from './set-stale-time.ts'
import { findCalls } from './wanted.ts'
import { placeOf, createReader } from './wording.ts'

const MENDERS: Record<FixKind, Mender> = {
  'add-prefetch': addPrefetch,
  'await-prefetch': awaitPrefetch,
  'join-prefetches': joinPrefetches,
  'lift-boundary': liftBoundary,
  'match-key': matchKey,
  'remove-prefetch': removePrefetch,
  'set-stale-time': setStaleTime,
}

export function isMendable(finding: Finding): boolean {
  const { fix } = getRuleMeta(finding)
  // That one writes advice, and never an edit.
  return fix !== undefined && fix !== 'lift-boundary'
}

/** Where there is no edit, the rule's advice still gains the names that the source has. */
const nameTheCode: Mender = (subject) => {
  const calls = findCalls(subject)
  const [call] = calls
  if (call?.type !== 'CallExpression') return undefined
  const verb = getHookName(call) ? 'reads' : looksLikePrefetch(call) ? 'prefetches' : undefined
  const named = createReader(subject.tree, calls)
  return verb && { advice: [`${placeOf(subject.tree, named.call)} ${verb} ${named.options}.`, subject.finding.fix] }
}

export function remedyFor(subject: Case): Remedy | undefined {
  const query = subject.judgement.subjects.get(subject.finding)
  // A hook that builds another key on each side is beyond any loader's help.
  if (query && subject.judgement.load.keyPairs.has(query)) return nameTheCode(subject)
  const { fix } = getRuleMeta(subject.finding)
  return (fix && MENDERS[fix](subject)) ?? nameTheCode(subject)
}
