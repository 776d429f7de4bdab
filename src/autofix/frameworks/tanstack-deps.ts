import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getName, getProperty, type Node, type NodeOfType } from '../../analysis/syntax/ast.ts'
import { refuse } from '../refusal.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { member, fetchResult, trace } from '../trace/trace.ts'
import { ARGUMENTS, input, type Frame, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'

export type Options = NodeOfType<'ObjectExpression'>

/** Types flow from one option to the next, so a loader belongs after these. */
const BEFORE_LOADER = [
  'getParentRoute',
  'id',
  'path',
  'params',
  'validateSearch',
  'search',
  'loaderDeps',
  'ssr',
  'context',
  'beforeLoad',
]

export function addOption(draft: Draft, options: Options, code: string): void {
  const index = options.properties.findLastIndex((entry) => BEFORE_LOADER.includes(getName(entry) ?? ''))
  draft.addProperty(options, index + 1, code)
}

/** A loader sees only the search params that `loaderDeps` picks. */
export function searchAsDeps(value: Value, options: Options, frame: Frame, draft: Draft): Value | undefined {
  const isSearch = (part: Value): boolean => fingerprint(frame.tree, part) === fingerprint(frame.tree, input('search'))
  const name = value.kind === 'member' && isSearch(value.object) ? value.name : undefined
  if (name === undefined && !isSearch(value)) return undefined
  const deps = (key: string | undefined): Value => (key === undefined ? input('deps') : member(input('deps'), key))
  const existing = getProperty(options, 'loaderDeps')
  if (!existing) {
    const names = draft.collect(options, (all) => {
      const picked = all.includes('') ? 'search' : `({ ${all.map((key) => `${key}: search.${key}`).join(', ')} })`
      addOption(draft, options, `loaderDeps: ({ search }) => ${picked}`)
    })
    names.add(name ?? '')
    return deps(name)
  }
  const fn = resolveFunction(frame.tree, existing.value)
  const picked = fn && fetchResult(fn, () => ARGUMENTS, frame)
  if (picked && isSearch(picked)) return deps(name)
  if (!fn || name === undefined || picked?.kind !== 'code' || picked.node.type !== 'ObjectExpression')
    refuse("the route's `loaderDeps` does not pass that search param on")
  const object = picked.node
  const same = object.properties.find(
    (entry) =>
      entry.type === 'Property' &&
      fingerprint(frame.tree, trace(entry.value, picked.frame)) === fingerprint(frame.tree, value),
  )
  if (same) return deps(getName(same))
  if (getProperty(object, name)) refuse(`the route's \`loaderDeps\` already gives \`${name}\` another meaning`)
  const search = propertyOfPattern(fn.params[0], 'search')
  const pick = draft.collect(object, (all) => {
    for (const key of all) {
      if (search?.type === 'ObjectPattern') draft.addProperty(search, search.properties.length, key)
      const source = search?.type === 'Identifier' ? search.name : `${getName(fn.params[0])}.search`
      draft.addProperty(
        object,
        object.properties.length,
        search?.type === 'ObjectPattern' ? key : `${key}: ${source}.${key}`,
      )
    }
  })
  if (!search && fn.params[0]?.type !== 'Identifier') refuse("the route's `loaderDeps` does not take the search params")
  pick.add(name)
  return deps(name)
}

function propertyOfPattern(pattern: Node | undefined, name: string): Node | undefined {
  return pattern?.type === 'ObjectPattern'
    ? (pattern.properties.find((entry) => getName(entry) === name)?.value ?? undefined)
    : undefined
}
