import { isQueryHook } from '../../analysis/queries/calls.ts'
import { findSkippedBoundary } from '../../analysis/routes/hydration-boundary.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getAncestors, getCalls, isFunction } from '../../analysis/syntax/ast.ts'
import { routesLoadedBy } from '../frameworks/index.ts'
import type { Mender } from './mender.ts'
import { findCalls } from './wanted.ts'
import { fileName } from './wording.ts'

/** A page that waits for its queries before it renders its boundary never gets the state that would end the wait. */
export const liftBoundary: Mender = (subject) => {
  const { tree } = subject
  const [route] = findCalls(subject)
    .flatMap((call) => getAncestors(call).filter(isFunction))
    .flatMap((fn) => routesLoadedBy(tree, fn))
  const page = resolveFunction(tree, route?.parts.component)
  const boundary = findSkippedBoundary(page)
  if (!boundary || !getCalls(page!).some((call) => isQueryHook(tree, call))) return undefined
  return {
    place: boundary,
    advice: [
      `The page in ${fileName(tree, boundary)} calls its hooks above its \`HydrationBoundary\`, and can return without it. Move the hooks into a component inside the boundary, and always render that.`,
    ],
  }
}
