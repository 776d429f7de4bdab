import { resolve } from 'node:path'
// Older versions lack some of these names, and must get as far as the check of their version.
import * as vite from 'vite'
import { plural } from '../audit/phrases.ts'
import { nameIn } from '../fixes/apply.ts'
import { readExcerpt } from '../report/excerpt.ts'
import type { Actions } from './actions.ts'
import { baselineProblem, type CurrentBaseline } from './baseline-file.ts'
import type { Sources } from '../views/page-view.ts'
import type { Review } from './review.ts'

interface Project {
  root: string
  config: vite.DevEnvironment['config']
  baseline: CurrentBaseline | undefined
  review: Review
  actions: Actions
}

/** What a page's view needs from the project. */
export function pageSources({ root, config, baseline, review, actions }: Project): Sources {
  const pathOf: Sources['pathOf'] = ({ file }) => vite.normalizePath(resolve(root, file))
  return {
    pathOf,
    // A source map may name any file, so this asks what Vite would ask before serving it.
    excerptOf: (location) =>
      vite.isFileLoadingAllowed(config, pathOf(location)) ? readExcerpt(pathOf(location), location.line) : undefined,
    offer: (route, group, fixed) => ({
      id: actions.offer(route, group, fixed && review.editOf(fixed)),
      canAccept: baseline !== undefined,
    }),
    offerJoint(route, findings) {
      const joint = review.jointEdit(findings)
      const fixes = new Set(joint?.findings.map(({ diff }) => diff)).size
      return joint && { id: actions.offer(route, joint.findings, joint.edit), fixes }
    },
    baselineNote(findings) {
      if (!baseline) return undefined
      const state = baseline()
      const hidden = review.wholeFindings(findings).length - findings.length
      if (hidden === 0) return baselineProblem(state, root)
      return `The baseline \`${nameIn(root, state.path)}\` hides ${plural(hidden, 'finding')} here.`
    },
  }
}
