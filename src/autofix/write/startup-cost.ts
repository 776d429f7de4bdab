import { getPackageName } from '../../core/places/package-name.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { listAddedStartupModules } from '../../analysis/routes/startup-modules.ts'
import type { SourceFile } from '../../analysis/syntax/source-file.ts'
import { nameIn } from '../apply.ts'
import type { Rewrite } from './draft.ts'
import { asEdited } from './drafted-source.ts'

/** A loader cannot do without the modules that hold its query and its client, nor they without the library. */
function isTheQuerys(tree: SourceTree, path: string): boolean {
  if (path.includes('node_modules')) return getPackageName(path)?.startsWith('@tanstack/') === true
  return /queryKey|[qQ]ueryOptions|new QueryClient/.test(tree.file(path)?.text ?? '')
}

/** The risk, if these rewrites make pages that need none of it load more code. */
export function startupRisk(tree: SourceTree, rewrites: Rewrite[]): string | undefined {
  const parsed = (isNew: boolean): SourceFile[] =>
    rewrites.flatMap((one) => (one.isNew === isNew && asEdited(one.file, one.text)) || [])
  const [first, ...more] = listAddedStartupModules(tree, parsed(false), parsed(true)).filter(
    (path) => !isTheQuerys(tree, path),
  )
  if (!first) return undefined
  const name = first.includes('node_modules') ? getPackageName(first) : nameIn(tree.root, first)
  return `Every page would load \`${name}\`${more.length > 0 ? ` and ${more.length} more` : ''}, since the router loads all loaders at the start.`
}
