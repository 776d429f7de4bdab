// Says how much of a run was judged, so that a green run is not taken for a checked one.
import { plural } from '../../core/phrases.ts'
import { inert } from '../../core/text.ts'
import type { RunResults, SeenTest } from './run-results.ts'

export const TWO_CLIENTS_ADVICE =
  "Pass the same QueryClient to the router's loaders and to QueryClientProvider, as the app does."

const SCOPE_HINT =
  "Unit tests that never prefetch? `prefetchGuard({ test: { scope: 'hydrated' } })` judges only the tests that load a page."

export function describeCoverage({ ran, seen }: RunResults, counts: string): { headline: string; notes: string[] } {
  const withQueries = seen.filter(({ outcome }) => outcome.queries > 0)
  if (withQueries.length === 0)
    return { headline: `Saw no queries in ${plural(ran, 'test')}, so nothing was checked.`, notes: [] }
  const judged = withQueries.filter(({ outcome }) => !outcome.notJudged)
  const queries = judged.reduce((total, { outcome }) => total + outcome.queries, 0)
  const files = judged.filter(({ isFile }) => isFile).length
  const tests = `${judged.length - files} of ${plural(ran, 'test')}${files > 0 ? ` and the shared loads of ${plural(files, 'file')}` : ''}`
  const skipped = (reason: string): SeenTest[] =>
    withQueries.filter(({ outcome }) => outcome.notJudged === reason && outcome.fetched)
  const [components, split] = [skipped('no-page'), skipped('two-clients')]
  const left = components.length + split.length
  const headline = [
    judged.length > 0
      ? `${counts}. Judged ${tests}, with ${plural(queries, 'query', 'queries')}.`
      : `Judged none of ${plural(ran, 'test')}, so nothing was checked.`,
    left > 0 && `${left} fetched and ${left === 1 ? 'was' : 'were'} not judged.`,
  ]
  const notes = [
    judged.some(({ outcome }) => outcome.isComponentTest) && SCOPE_HINT,
    components.length > 0 &&
      `Not judged, for loading no page: ${plural(components.length, 'test')}. To judge one, wrap its render in expectPrefetched().`,
    split.length > 0 &&
      `Not judged, for giving loaders one client and hooks another: ${plural(split.length, 'test')}, first in ${inert(split[0]!.audit.file!)}. ${TWO_CLIENTS_ADVICE}`,
  ]
  return { headline: headline.filter(Boolean).join(' '), notes: notes.filter((note) => note !== false) }
}
