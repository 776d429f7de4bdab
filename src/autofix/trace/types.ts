// Just enough of types to annotate the parameters of a new function. Where it cannot tell, it says nothing.
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getBinding, getFreeNames } from '../../analysis/scopes/bindings.ts'
import { resolveBinding } from '../../analysis/scopes/definitions.ts'
import { resolveFunction } from '../../analysis/scopes/usages.ts'
import { getCalleeName, getName, getReceiver, isFunction, unwrap, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { recipeOf } from './built.ts'
import { trace } from './trace.ts'
import type { Frame, Value } from './value.ts'

interface Member {
  type: Node
  isOptional: boolean
}

const RESULT_OF_CALL: Record<string, string> = {
  Number: 'number',
  parseInt: 'number',
  parseFloat: 'number',
  String: 'string',
  Boolean: 'boolean',
  trim: 'string',
  toLowerCase: 'string',
  toUpperCase: 'string',
  toString: 'string',
}

function declarationOfType(tree: SourceTree, name: Node): Node | undefined {
  return resolveBinding(tree, name)?.declaration
}

export function membersOfType(tree: SourceTree, type: Node | undefined, depth = 4): Map<string, Member> {
  const of = (inner: Node | undefined): [string, Member][] =>
    depth > 0 ? [...membersOfType(tree, inner, depth - 1)] : []
  if (type?.type === 'TSTypeReference') {
    return new Map(
      of(
        getName(type.typeName) === 'Readonly' ? type.typeArguments?.params[0] : declarationOfType(tree, type.typeName),
      ),
    )
  }
  if (type?.type === 'TSTypeAliasDeclaration') return new Map(of(type.typeAnnotation))
  if (type?.type === 'TSIntersectionType') return new Map(type.types.flatMap(of))
  if (type?.type === 'TSInterfaceDeclaration')
    return new Map([
      ...type.extends.flatMap(({ expression }) => of(declarationOfType(tree, expression))),
      ...of(type.body),
    ])
  const signatures = type?.type === 'TSTypeLiteral' ? type.members : type?.type === 'TSInterfaceBody' ? type.body : []
  return new Map(
    signatures.flatMap((entry): [string, Member][] =>
      entry.type === 'TSPropertySignature' && entry.typeAnnotation
        ? [[getName(entry.key) ?? '', { type: entry.typeAnnotation.typeAnnotation, isOptional: entry.optional }]]
        : [],
    ),
  )
}

export function withoutNullish(type: string): string {
  return type.replaceAll(' | undefined', '').replaceAll(' | null', '')
}

/** The annotation that covers a name, a part of a pattern, or a property of either. */
function annotationOf(tree: SourceTree, node: Node): Member | undefined {
  const inside = (whole: Node, name: string | undefined): Member | undefined =>
    membersOfType(tree, annotationOf(tree, whole)?.type).get(name ?? '')
  if (node.type === 'MemberExpression') return inside(node.object, getName(node))
  const id = getBinding(node)?.id ?? node
  const { parent } = id
  const own =
    'typeAnnotation' in id && id.typeAnnotation?.type === 'TSTypeAnnotation' && id.typeAnnotation.typeAnnotation
  if (own) return { type: own, isOptional: 'optional' in id && Boolean(id.optional) }
  if (parent?.type === 'Property') return inside(parent.parent!, getName(parent))
  const state = parent?.type === 'ArrayPattern' && parent.parent?.type === 'VariableDeclarator' && parent.parent.init
  const stated =
    state && state.type === 'CallExpression' && getCalleeName(state) === 'useState' && state.typeArguments?.params[0]
  if (stated) return { type: stated, isOptional: false }
  const outer = parent?.type === 'AssignmentPattern' && annotationOf(tree, parent)
  if (outer) return { ...outer, isOptional: false }
  // const Page: FC<Props> = (props) => …
  const holder =
    isFunction(parent) && parent.parent?.type === 'VariableDeclarator' && annotationOf(tree, parent.parent.id)?.type
  const props =
    holder &&
    holder.type === 'TSTypeReference' &&
    getText(holder.typeName).endsWith('FC') &&
    holder.typeArguments?.params[0]
  return props ? { type: props, isOptional: false } : undefined
}

/** A type's text, if it means the same at the top of the file that holds `place`. */
function portable(type: Node | undefined, place: Node): string | undefined {
  const isInReach = (name: Node): boolean =>
    !getBinding(name) || (getFile(name) === getFile(place) && getBinding(name)!.scope.type === 'Program')
  return type && getFreeNames(type).every(isInReach) ? getText(type) : undefined
}

function typeOfCode(node: Node, frame: Frame, place?: Node): string | undefined {
  const of = (inner: Node): string | undefined => typeOfValue(trace(inner, frame), frame, place)
  switch (node.type) {
    case 'Literal':
      return node.value === null ? undefined : typeof node.value
    case 'TemplateLiteral':
      return 'string'
    case 'NewExpression':
      return /^URL(SearchParams)?$/.exec(getText(node.callee))?.[0]
    case 'TSAsExpression':
      return getText(node.typeAnnotation) === 'const' ? undefined : portable(node.typeAnnotation, place ?? node)
    case 'TSNonNullExpression':
      return of(node.expression) && withoutNullish(of(node.expression)!)
    case 'UnaryExpression':
      return node.operator === '!' ? 'boolean' : ['+', '-'].includes(node.operator) ? 'number' : undefined
    case 'BinaryExpression':
      if (node.operator === '+') return [of(node.left), of(node.right)].includes('string') ? 'string' : of(node.left)
      return ['-', '*', '/', '%'].includes(node.operator) ? 'number' : 'boolean'
    case 'LogicalExpression':
      return node.operator === '&&' ? undefined : of(node.left) ? withoutNullish(of(node.left)!) : of(node.right)
    case 'ConditionalExpression': {
      const branches = [node.consequent, node.alternate].map(of)
      // `typeof search.q === 'string' ? search.q : ''`
      if (!branches[0] && getText(node.test).startsWith('typeof') && branches[1] !== 'undefined') return branches[1]
      return branches.includes(undefined) ? undefined : [...new Set(branches)].join(' | ')
    }
    case 'CallExpression': {
      const receiver = getReceiver(node)
      if (receiver && getCalleeName(node) === 'get' && of(receiver) === 'URLSearchParams') return 'string | null'
      if (receiver && getName(receiver) === 'Math') return 'number'
      const declared = resolveFunction(frame.tree, node.callee)?.returnType?.typeAnnotation
      return portable(declared, place ?? node) ?? RESULT_OF_CALL[getCalleeName(node) ?? '']
    }
    default:
      return undefined
  }
}

export function typeOfValue(value: Value, frame: Frame, place?: Node): string | undefined {
  if (value.kind === 'code') return typeOfCode(value.node, value.frame, place)
  if (value.kind === 'absent') return 'undefined'
  const start = value.kind === 'built' && recipeOf(value).start
  if (start) return typeOfValue(start, frame, place)
  if (value.kind === 'item' && value.list.kind === 'name' && place && getFile(value.list.binding.id) === getFile(place))
    return `(typeof ${value.list.binding.name})[number]`
  const [given, operator, fallback] = value.kind === 'template' ? value.parts : []
  if (operator !== ' ?? ' && operator !== ' === undefined ? ') return frame.route.typeOf(value, frame)
  const type = typeOfValue(given as Value, frame, place)
  return type
    ? operator === ' ?? '
      ? withoutNullish(type)
      : type.replaceAll(' | undefined', '')
    : typeOfValue(fallback as Value, frame, place)
}

/** The type of a local name or a property of one, as text that holds at the top of its file. */
export function typeOf(expression: Node, frame: Frame): string | undefined {
  const node = unwrap(expression)
  const annotation = annotationOf(frame.tree, node)
  const written = portable(annotation?.type, node)
  if (written) return annotation?.isOptional ? `${written} | undefined` : written
  return typeOfValue(trace(node, frame), frame, node)
}
