// React Router has no one way to send a cache to the browser, so a new loader follows the app's own.
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { findBoundary } from '../../analysis/routes/hydration-boundary.ts'
import { getBinding } from '../../analysis/scopes/bindings.ts'
import { findExport, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getCalleeName,
  getDescendants,
  getName,
  getReturnValues,
  unwrap,
  type Call,
  type Fn,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { listParts } from '../trace/holes.ts'
import { frameOf } from '../trace/route.ts'
import { trace } from '../trace/trace.ts'
import { ARGUMENTS, blocked, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import { replacing } from '../write/layout.ts'
import { CLIENT_NAME, type NewLoader } from './route.ts'

/** Also sees through `const loader = (queryClient) => async ({ params }) => …`, but not into a wrapper of a function. */
export function loaderBehind(tree: SourceTree, expression: Node | undefined): Fn | undefined {
  const definition = expression && resolveDefinition(tree, expression)
  const isCall = definition?.type === 'CallExpression'
  if (isCall && definition.arguments.some((given) => resolveFunction(tree, given))) return undefined
  const fn = resolveFunction(tree, isCall ? definition.callee : definition)
  const inner = fn && resolveFunction(tree, getReturnValues(fn)[0] ?? undefined)
  return inner ?? (isCall ? undefined : fn)
}

interface Model {
  file: SourceFile
  client: Value
  dehydrate: Value
  /** The key of the loader's result that holds the state, unless the result is the state. */
  key?: string
}

function modelIn(tree: SourceTree, file: SourceFile): Model[] {
  const loader = resolveFunction(tree, findExport(tree, file, 'loader'))
  const [result] = loader ? getReturnValues(loader) : []
  const call = result && getDescendants(result).find((node): node is Call => getCalleeName(node) === 'dehydrate')
  if (!loader || !call || call.arguments.length !== 1) return []
  const holder = call.parent!
  const key = holder.type === 'Property' && holder.parent === unwrap(result) ? getName(holder) : undefined
  const unknown = (): Value => blocked('is not in sight')
  const frame = frameOf(tree, {
    site: file.program,
    given: () => [[loader, () => ARGUMENTS]],
    props: unknown,
    client: unknown,
    hookValue: unknown,
    typeOf: () => undefined,
  })
  const client = trace(call.arguments[0]!, frame)
  const isPortable = listParts(client).every(({ kind }) => kind !== 'blocked' && kind !== 'data')
  return isPortable && (key || call === unwrap(result))
    ? [{ file, client, dehydrate: trace(call.callee, frame), key }]
    : []
}

/** The first route that shows how the app makes a client and sends its cache. */
export function modelFor(tree: SourceTree, root: SourceFile | undefined): Model | undefined {
  return tree.mentioning('dehydrate(').flatMap((sibling) => (sibling === root ? [] : modelIn(tree, sibling)))[0]
}

/** Makes the page a plain component, and exports one that hydrates around it. */
function wrapPage(
  tree: SourceTree,
  file: SourceFile,
  model: Model,
  draft: Draft,
  write: (value: Value) => string,
): void {
  const exported = findExport(tree, file, 'default')
  const tag = findBoundary(model.file.program)
  const binding = tag?.type === 'JSXOpeningElement' ? getBinding(tag.name) : undefined
  if (exported?.type !== 'FunctionDeclaration' || !exported.id || !binding)
    refuse('the route has no loader, and nothing that would hydrate its data')
  const { indent, semicolon } = draft.styleOf(file)
  const { name } = exported.id
  const boundary = write({ kind: 'name', binding })
  const hook = draft.importName(file, { specifier: 'react-router', name: 'useLoaderData' })
  const annotation = exported.params[0] && 'typeAnnotation' in exported.params[0] && exported.params[0].typeAnnotation
  const props = exported.params[0] ? `props${annotation ? getText(annotation) : ''}` : ''
  const lines = [
    `export default function ${draft.freshName(`${name}Route`, file.program)}(${props}) {`,
    `${indent}const ${model.key ? `{ ${model.key} }` : 'state'} = ${hook}${draft.styleOf(file).isTyped ? '<typeof loader>' : ''}()${semicolon}`,
    `${indent}return (`,
    `${indent.repeat(2)}<${boundary} state={${model.key ?? 'state'}}>`,
    `${indent.repeat(3)}<${name} ${props && '{...props} '}/>`,
    `${indent.repeat(2)}</${boundary}>`,
    `${indent})${semicolon}`,
    '}',
  ]
  draft.once(exported, () =>
    draft.splice(file, replacing({ start: exported.parent!.start, end: exported.start }, `${lines.join('\n')}\n\n`)),
  )
}

export function loaderLikeItsSiblings(
  tree: SourceTree,
  file: SourceFile,
  root: SourceFile | undefined,
  draft: Draft,
  write: (value: Value) => string,
): NewLoader {
  const model = modelFor(tree, root)
  if (!model) refuse('the route has no loader, and no other route shows how this app sends its cache')
  const { indent, semicolon } = draft.styleOf(file)
  const state = `${write(model.dehydrate)}(${CLIENT_NAME})`
  if (findBoundary(model.file.program)) wrapPage(tree, file, model, draft, write)
  const body = [
    `const ${CLIENT_NAME} = ${write(model.client)}`,
    `return ${model.key ? `{ ${model.key}: ${state} }` : state}`,
  ]
  return {
    code: `function loader() {\n${body.map((line) => `${indent}${line}${semicolon}\n`).join('')}}`,
    indentation: '',
    insert: (code) => draft.addStatement(findExport(tree, file, 'default')!, `export ${code}`),
  }
}
