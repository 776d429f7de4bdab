// What a Server Component is given, and how a Client Component's hooks come by the same.
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { getName, type Fn, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { fingerprint } from '../trace/fingerprint.ts'
import { membersOfType } from '../trace/types.ts'
import { blocked, input, record, template, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import { inserting } from '../write/layout.ts'
import type { Step } from '../write/loader-edit.ts'
import type { Param } from './next-paths.ts'

const PARAMS = template(['await ', input('params')])
const SEARCH = template(['await ', input('searchParams')])
const SEARCH_TYPE = 'Record<string, string | string[] | undefined>'
/** What `useSearchParams` gives. It has no code until a draft has the helper that makes one. */
export const SEARCH_PARAMS = template(['new URLSearchParams(', SEARCH, ')'], true)

export interface Inputs {
  params: Param[]
  hasSearch: boolean
}

export function hookValueIn({ params, hasSearch }: Inputs, name: string): Value | undefined {
  if (name === 'useSearchParams')
    return hasSearch ? SEARCH_PARAMS : blocked('reads the query string, which only a page is given')
  if (name !== 'useParams') return undefined
  const own = params.map(({ name: key }) => [key, (): Value => ({ kind: 'member', object: PARAMS, name: key })])
  return record(Object.fromEntries(own), blocked('is no param that this Server Component is given'))
}

export function typeOfInput(tree: SourceTree, { params }: Inputs, value: Value): string | undefined {
  if (value === SEARCH_PARAMS) return 'URLSearchParams'
  if (value.kind !== 'member') return undefined
  const owner = fingerprint(tree, value.object)
  if (owner === fingerprint(tree, SEARCH)) return 'string | string[] | undefined'
  return owner === fingerprint(tree, PARAMS) ? params.find(({ name }) => name === value.name)?.type : undefined
}

/** A page is given a plain object, whose lists `new URLSearchParams` would join with commas. */
export function searchParamsIn(draft: Draft, page: Fn): Value {
  return draft.once(`search params ${getFile(page).path}`, () => {
    const { indent, semicolon, isTyped } = draft.styleOf(getFile(page))
    const name = draft.freshName('toSearchParams', page)
    const lines = [
      `function ${name}(given${isTyped ? `: ${SEARCH_TYPE}` : ''}) {`,
      `${indent}const entries = Object.entries(given).flatMap(([name, values]) =>`,
      `${indent.repeat(2)}[values ?? []].flat().map((value) => [name, value]),`,
      `${indent})${semicolon}`,
      `${indent}return new URLSearchParams(entries)${semicolon}`,
      '}',
    ]
    draft.append(getFile(page), lines.join('\n'))
    return template([`${name}(await `, input('searchParams'), ')'], true)
  })
}

/** Whether a component takes this prop, by a pattern or as a property. */
export function takesProp(component: Fn, name: string): boolean {
  const [props] = component.params
  if (props?.type === 'ObjectPattern') return props.properties.some((entry) => getName(entry) === name)
  const uses = (props && getBinding(props)?.references) ?? []
  return uses.some(({ parent }) =>
    parent?.type === 'VariableDeclarator'
      ? parent.id.type === 'ObjectPattern' && parent.id.properties.some((entry) => getName(entry) === name)
      : getName(parent) === name,
  )
}

function annotationOf({ params: [props] }: Fn): Node | undefined {
  return (props && 'typeAnnotation' in props && props.typeAnnotation?.typeAnnotation) || undefined
}

/** Adds to the type of a component's props the inputs that the edit has made it take. */
export function typingInputs(tree: SourceTree, original: Fn, { params }: Inputs): Step {
  const declared = annotationOf(original)
  const isComplete = declared !== undefined && /^(Page|Layout)Props</.test(getText(declared))
  const known = membersOfType(tree, declared)
  const types = {
    params: `Promise<{ ${params.map(({ name, type }) => `${/^\w+$/.test(name) ? name : `'${name}'`}: ${type}`).join('; ')} }>`,
    searchParams: `Promise<${SEARCH_TYPE}>`,
  }
  return (component, { isTyped }) => {
    const added = Object.entries(types)
      .filter(([name]) => takesProp(component, name) && !takesProp(original, name) && !known.has(name))
      .map(([name, type]) => `${name}: ${type}`)
    if (!isTyped || isComplete || added.length === 0) return []
    const annotation = annotationOf(component)
    const type = `{ ${added.join('; ')} }`
    return [annotation ? inserting(annotation.end, ` & ${type}`) : inserting(component.params[0]!.end, `: ${type}`)]
  }
}
