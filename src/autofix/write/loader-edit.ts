import { getDescendants, isFunction, type Fn } from '../../analysis/syntax/ast.ts'
import { getFile, getText, parseSource } from '../../analysis/syntax/source-file.ts'
import type { NewLoader, Route } from '../frameworks/route.ts'
import { refuse } from '../refusal.ts'
import type { Value } from '../trace/value.ts'
import type { Draft } from './draft.ts'
import { applySplices, dedent, indent, indentationOf, replacing, type Splice } from './layout.ts'
import { factsOf, type LoaderFacts } from './statements.ts'
import type { Style } from './style.ts'

/** One small change to a loader. It may ask to be run again on its own result. */
export type Step = (loader: Fn, style: Style) => Splice[] | { first: Splice[] }

/** A loader is rewritten step by step, each on a fresh parse, so that no step needs to know of the others. */
export interface LoaderEdit {
  steps: Step[]
  facts: LoaderFacts
  /** The names that steps declare, by the fingerprint of their value. */
  declared: Map<string, { name: string; mayBeMissing: boolean }>
}

const MOST_ROUNDS = 5

function runStep(step: Step, code: string, indentation: string, isMethod: boolean, style: Style, round = 0): string {
  const [open, close] = [`(${isMethod ? '{' : ''}\n${indentation}`, `\n${isMethod ? '}' : ''})`]
  const file =
    parseSource('loader.tsx', Buffer.from(open + code + close)) ??
    parseSource('loader.ts', Buffer.from(open + code + close))
  if (!file || round > MOST_ROUNDS) refuse('the loader has a shape that is not understood')
  const result = step(getDescendants(file.program).find(isFunction)!, style)
  const changed = applySplices(
    file.text,
    Array.isArray(result) ? result : result.first,
    open.length,
    file.text.length - close.length,
  )
  return Array.isArray(result) ? changed : runStep(step, changed, indentation, isMethod, style, round + 1)
}

export function editLoader(draft: Draft, route: Route, write: (value: Value) => string): LoaderEdit {
  const { loader } = route
  let isNew = false
  const edit = draft.once(loader ?? route, (): LoaderEdit => {
    isNew = true
    return { steps: [], facts: factsOf(draft.tree, loader), declared: new Map() }
  })
  if (!isNew) return edit

  const file = getFile(loader ?? route.site)
  const run = (code: string, indentation: string, isMethod = false): string =>
    edit.steps.reduce((text, step) => runStep(step, text, indentation, isMethod, draft.styleOf(file)), code)
  let made: NewLoader
  draft.finally(() => {
    if (!loader)
      return made.insert(dedent(run(indent(made.code, made.indentation), made.indentation), made.indentation))
    const isMethod = loader.parent?.type === 'Property' && loader.parent.method
    const whole = isMethod ? loader.parent! : loader
    draft.splice(file, replacing(whole, run(getText(whole).replaceAll('\r\n', '\n'), indentationOf(whole), isMethod)))
  })
  if (!loader) made = route.newLoader(draft, write)
  return edit
}
