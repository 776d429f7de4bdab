import { plural } from '../core/phrases.ts'
import { absolutePath } from '../core/places/paths.ts'
import { nameIn } from '../autofix/apply.ts'
import { readExcerpt } from '../reporters/excerpt.ts'
import type { Actions } from './actions.ts'
import { baselineProblem, type CurrentBaseline } from './baseline-file.ts'
import type { Sources } from '../reporters/overlay/page-view.ts'
import type { Host } from './host.ts'
import type { Review } from './review.ts'

interface Project extends Pick<Host, 'root' | 'mayShow'> {
  baseline: CurrentBaseline | undefined
  review: Review
  actions: Actions
}

/** What a page's view needs from the project. */
export function pageSources({ root, mayShow, baseline, review, actions }: Project): Sources {
  const getPath: Sources['getPath'] = ({ file }) => absolutePath(root, file)
  return {
    getPath,
    getExcerpt: (location) => (mayShow(getPath(location)) ? readExcerpt(getPath(location), location.line) : undefined),
    offer: (page, group, fixed, commentsIn) => ({
      id: actions.offer(
        page,
        group,
        fixed && review.getEdit(fixed),
        group.filter(({ diff }) => diff === fixed?.diff),
        commentsIn,
      ),
      canAccept: baseline !== undefined,
    }),
    baselineNote(findings) {
      if (!baseline) return undefined
      const state = baseline()
      const hidden = review.wholeFindings(findings).length - findings.length
      if (hidden === 0) return baselineProblem(state, root)
      return `The baseline \`${nameIn(root, state.path)}\` hides ${plural(hidden, 'finding')} here.`
    },
  }
}
