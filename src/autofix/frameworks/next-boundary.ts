// How a Next.js route sends its cache to the browser, and how to give it a way where it has none.
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { lookUpName } from '../../analysis/scopes/bindings.ts'
import { getExternalName, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import {
  getDescendants,
  getOutermostWrapper,
  getOwnNodes,
  getReturnValues,
  unwrap,
  type Call,
  type Fn,
  type Node,
  type NodeOfType,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { template, type Value } from '../trace/value.ts'
import type { Draft } from '../write/draft.ts'
import { codeOf, indent, indentationOf, replacing, type Splice } from '../write/layout.ts'
import type { Step } from '../write/loader-edit.ts'
import { insertingBefore, statementsOf } from '../write/loader-steps.ts'
import { getAdapter } from '../write/share-options.ts'
import type { Style } from '../write/style.ts'
import { CLIENT_NAME } from './route.ts'

/** The client that an edit declares. */
export const NEW_CLIENT: Value = template([CLIENT_NAME], true)

export interface Boundary {
  element: NodeOfType<'JSXElement'>
  /** The client whose state it is given, where that is in reach. */
  client?: Node
}

export function isDehydration(tree: SourceTree, node: Node): node is Call {
  return node.type === 'CallExpression' && getExternalName(tree, node.callee) === 'dehydrate'
}

export function isHydrator(tree: SourceTree, node: Node): boolean {
  return (
    node.type === 'JSXOpeningElement' && /^(HydrationBoundary|Hydrate)$/.test(getExternalName(tree, node.name) ?? '')
  )
}

export function attributeValues({ attributes }: NodeOfType<'JSXOpeningElement'>): Node[] {
  return attributes.flatMap((attribute) =>
    attribute.type === 'JSXAttribute' && attribute.value?.type === 'JSXExpressionContainer'
      ? attribute.value.expression
      : [],
  )
}

/** Another component can dehydrate what this one prefetched only if both are given the request's one client. */
function clientOfRequest(tree: SourceTree, wrapper: Fn): Node | undefined {
  const given = getDescendants(wrapper).find((node) => isDehydration(tree, node))?.arguments[0]
  const call = given && resolveDefinition(tree, given)
  if (call?.type !== 'CallExpression' || call.arguments.length > 0) return undefined
  const getter = resolveDefinition(tree, call.callee)
  return getter.type === 'CallExpression' && getExternalName(tree, getter.callee) === 'cache' ? call : undefined
}

function asBoundary(tree: SourceTree, element: Node): Boundary[] {
  if (element.type !== 'JSXElement') return []
  const { openingElement } = element
  const state = attributeValues(openingElement)
    .map((value) => resolveDefinition(tree, value))
    .find((value) => isDehydration(tree, value))
  if (state) return [{ element, client: state.arguments[0] }]
  const wrapper = element.children.length > 0 ? resolveFunction(tree, openingElement.name) : undefined
  if (wrapper && getDescendants(wrapper).some((node) => isDehydration(tree, node)))
    return [{ element, client: clientOfRequest(tree, wrapper) }]
  return isHydrator(tree, openingElement) ? [{ element }] : []
}

/** What a function gives when nothing has made it leave early. */
export function lastResultOf(fn: Fn): Node | undefined {
  if (fn.body?.type !== 'BlockStatement') return fn.body ?? undefined
  const last = statementsOf(fn.body).at(-1)
  return (last?.type === 'ReturnStatement' && last.argument) || undefined
}

/** The outermost element of a component's last result that hydrates. */
export function boundaryOf(tree: SourceTree, component: Fn): Boundary | undefined {
  const result = lastResultOf(component)
  return (result ? getOwnNodes(result) : []).flatMap((node) => asBoundary(tree, node))[0]
}

export function providesClient(tree: SourceTree, component: Fn | undefined): boolean {
  return getReachableCode(tree, component ? [component] : []).some(
    (node) =>
      node.type === 'JSXOpeningElement' && (getExternalName(tree, node.name) ?? '').endsWith('QueryClientProvider'),
  )
}

/** The code of a new client and of its state. Its own, since a shared one may hold what was never meant to be sent. */
export function newClientIn(draft: Draft, file: SourceFile, scope: Node): { declaration: string; state: string } {
  const { tree } = draft
  const option = ['deserializeData', 'queryKeyHashFn'].find((name) => tree.mentioning(name).length > 0)
  if (option) refuse(`the route has no client, and a new one would lack the app's \`${option}\``)
  if (lookUpName(CLIENT_NAME, scope)) refuse(`the route has a \`${CLIENT_NAME}\` that it is not seen to dehydrate`)
  const imported = (name: string): string => draft.importName(file, { specifier: getAdapter(draft, file), name })
  return {
    declaration: `const ${CLIENT_NAME} = new ${imported('QueryClient')}()${draft.styleOf(file).semicolon}`,
    state: `${imported('dehydrate')}(${CLIENT_NAME})`,
  }
}

/** Puts the client's declaration above the first statement that uses it. */
export function declaringClient(declaration: string): Step {
  return (loader) => {
    const { body } = loader.body as NodeOfType<'BlockStatement'>
    const first = body.find((statement) => getText(statement).includes(CLIENT_NAME))
    return first ? [insertingBefore(first, declaration)] : []
  }
}

function wrappingResult(component: Fn, open: string, close: string, style: Style): Splice[] {
  const result = getOutermostWrapper(lastResultOf(component)!)
  const inner = result.type === 'ParenthesizedExpression' ? result.expression : result
  const content = inner.type.startsWith('JSX') ? codeOf(inner) : `{${codeOf(inner)}}`
  const hasComments = getFile(result).comments.some(({ start }) => start > result.start && start < inner.start)
  // Lines of a template are its text, which must not be indented.
  if (
    hasComments ||
    getDescendants(inner).some((node) => node.type === 'TemplateElement' && node.value.raw.includes('\n'))
  )
    return [
      replacing(
        inner,
        inner.type.startsWith('JSX') ? open + getText(inner) + close : `${open}{${getText(inner)}}${close}`,
      ),
    ]
  const element = `${open}${indent(`\n${content}`, style.indent)}\n${close}`
  return [replacing(result, indent(`(${indent(`\n${element}`, style.indent)}\n)`, indentationOf(result.parent!)))]
}

/** The steps that give a Server Component a client, and hydrate it around what the component returns. */
export function newBoundaryIn(draft: Draft, component: Fn): Step[] {
  const file = getFile(component)
  const result = lastResultOf(component)
  if (!result || getReturnValues(component).length === 0 || unwrap(result).type === 'Literal')
    refuse('the component does not end with what it renders')
  const { declaration, state } = newClientIn(draft, file, result)
  const name =
    draft.library.major < 5
      ? refuse('before version 5, a Server Component needs a boundary of your own')
      : 'HydrationBoundary'
  const tag = draft.importName(file, { specifier: getAdapter(draft, file), name })
  return [
    (fn, style) => wrappingResult(fn, `<${tag} state={${state}}>`, `</${tag}>`, style),
    declaringClient(declaration),
  ]
}
