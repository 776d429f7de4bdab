import type { Comparison } from '../../core/comparison.ts'
import type { Edit } from '../../autofix/edit-id.ts'
import type { PageView } from '../../core/protocol/view.ts'
import { CheckError } from '../check-error.ts'
import type { Session } from '../session.ts'
import type { Result } from '../targets.ts'

/** Asks the dev server for the audit behind a page's view, in the light of what the visitors' answers showed. */
export async function fetchResult(
  shown: PageView,
  comparison: Comparison | undefined,
  session: Session,
): Promise<Result> {
  const { plugin, options } = session
  const answer = await plugin.ask('audit', {
    load: shown.load,
    edits: options.fix !== undefined,
    final: shown.stalled,
    comparison,
  })
  if (!answer) throw new CheckError('The dev server no longer has its audit, as after a restart.', 'Check again.')
  const { audit, view, excerpts, queries, editIds } = answer
  const getEdit = (id: string): Edit => ({
    id,
    files: answer.edits[id]!.map(({ before, after, ...rest }) => ({
      ...rest,
      before: before === undefined ? undefined : Buffer.from(before, 'base64'),
      after: Buffer.from(after, 'base64'),
    })),
  })
  return {
    audit,
    view,
    excerpts,
    // A long crawl keeps only what it will tell of.
    queries: options.fix ? queries : queries.filter(({ audience }) => audience === 'personal'),
    edits: new Map(editIds.flatMap((id, index) => (id === null ? [] : [[audit.findings[index]!, getEdit(id)]]))),
  }
}
