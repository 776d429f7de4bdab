// A value as code. What its names are called is for the place where it goes to say.
import type { Range } from '../../analysis/file-edit.ts'
import { normalizeCode } from '../../analysis/queries/identity.ts'
import { getBinding, getFreeNames, isGlobal, type Binding } from '../../analysis/scopes/bindings.ts'
import { resolveBinding } from '../../analysis/scopes/definitions.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import {
  contains,
  getAncestors,
  getChildren,
  getOutermostWrapper,
  isFunction,
  type Node,
} from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { applyRanges, dedent, getIndentation, replace } from '../write/ranges.ts'
import { getConstant, trace, uncast } from './trace.ts'
import { unknown, type Scope, type Value } from './value.ts'

export interface Names {
  name(value: Value & { kind: 'name' }): string
  /** What the place already has for the same computation. */
  held?(value: Value): string | undefined
  input(path: string[]): string
  string(text: string): string
  unknown(value: Value & { kind: 'unknown' }): string
}

/** A part of some code that means something else, or nothing, in another place. */
interface Hole {
  node: Node
  value: Value
}

const TRACED = /^(Identifier|JSXElement|JSXFragment|(Member|Call|Await|Logical|Conditional|TSAs)Expression)$/
const OPERANDS = /^(Identifier|Literal|TemplateLiteral|(Member|Call|Array|Object|New|TSNonNull)Expression)$/
const TAKES_ANY_EXPRESSION = /^(Property|SpreadElement|TemplateLiteral|(Array|Parenthesized)Expression)$/

/** These give a loader what they give a component. */
const LANGUAGE =
  /^(Number|String|Boolean|Object|Array|Set|Map|JSON|Math|URL(SearchParams)?|NaN|Infinity|parse(Int|Float)|(en|de)codeURIComponent)$/

export function listHoles(root: Node, scope: Scope, names?: Names): Hole[] {
  const isOwn = (name: Node): boolean => Boolean(getBinding(name) && contains(root, getBinding(name)!.id))
  const visit = (node: Node): Hole[] => {
    // A function's own code runs later, and only its names need to be carried over.
    const isDeferred = node !== root && getAncestors(node).some((above) => isFunction(above) && contains(root, above))
    if (isGlobal(node) && getText(node) !== 'undefined') {
      const isSame = isDeferred || node.parent!.type.startsWith('TSType') || LANGUAGE.test(getText(node))
      return isSame || (node.parent?.type === 'Property' && node.parent.key.start === node.start)
        ? []
        : [{ node, value: unknown('may be something else in a loader', getText(node)) }]
    }
    const isTraced = node !== root && TRACED.test(node.type) && !(isDeferred && node.type === 'AwaitExpression')
    const isName = node.type !== 'Identifier' || (getBinding(node) && !isOwn(node))
    const value = isTraced && isName && !getFreeNames(node).some(isOwn) ? trace(node, scope) : undefined
    const isSame =
      !value ||
      (value.kind === 'code' && value.node === node && !names?.held?.(value)) ||
      (value.kind === 'member' && node.type === 'MemberExpression' && isWritten(value, node))
    return isSame ? getChildren(node).flatMap(visit) : [{ node, value }]
  }
  return visit(root)
}

/** Whether the value is no more than this very path, so that its parts can be printed where they stand. */
function isWritten(value: Value, node: Node): boolean {
  if (value.kind === 'member') return node.type === 'MemberExpression' && isWritten(value.object, node.object)
  return value.kind === 'code' && value.node === node
}

/** The values that this one is made of, itself included. */
export function listParts(value: Value): Value[] {
  const inner =
    value.kind === 'code'
      ? listHoles(value.node, value.scope).map((hole) => hole.value)
      : value.kind === 'text'
        ? value.parts.filter((part) => typeof part !== 'string')
        : value.kind === 'member'
          ? [value.object]
          : []
  return [value, ...inner.flatMap(listParts)]
}

export function formatAccess(name: string, isOptional = false, quote = "'"): string {
  if (/^[A-Za-z_$][\w$]*$/.test(name)) return `${isOptional ? '?' : ''}.${name}`
  return `${isOptional ? '?.' : ''}[${/^\d+$/.test(name) ? name : quote + name + quote}]`
}

export function printOperand(value: Value, names: Names): string {
  const code = print(value, names)
  const isOperand =
    value.kind === 'code'
      ? OPERANDS.test(value.node.type) || names.held?.(value)
      : value.kind === 'text'
        ? value.isOperand
        : !code.startsWith('await ')
  return isOperand ? code : `(${code})`
}

/** A component's first state can turn an entry into `name: undefined` or `...{}`, which no key shows. */
function addsNothing({ type }: Node, value: Value): boolean {
  if (type !== 'SpreadElement') return value.kind === 'absent'
  return getConstant(value) ? !getConstant(value)!.value : value.kind === 'code' && getText(value.node) === '{}'
}

function removeEntry(entry: Node): Range {
  const { text } = getFile(entry)
  return {
    start: text.slice(0, entry.start).trimEnd().length,
    end: entry.end + Number(text[entry.end] === ','),
    text: '',
  }
}

function fillHole({ node, value }: Hole, names: Names): Range {
  const parent = node.parent!
  const constant = getConstant(value)?.value
  const around = getFile(node).text.slice(node.start - 2, node.end + 1)
  if (
    parent.type === 'TemplateLiteral' &&
    around.startsWith('${') &&
    around.endsWith('}') &&
    /^[\w ./-]*$/.test(String(constant ?? '$'))
  )
    return { start: node.start - 2, end: node.end + 1, text: String(constant) }
  const entry = getOutermostWrapper(node).parent!
  if (entry.parent?.type === 'ObjectExpression' && addsNothing(entry, value)) return removeEntry(entry)
  const isArgument = parent.type === 'CallExpression' && parent.callee !== node
  const code = (isArgument || TAKES_ANY_EXPRESSION.test(parent.type) ? print : printOperand)(value, names)
  if (parent.type !== 'Property' || parent.value !== node || parent.computed) return replace(node, code)
  return replace(parent, code === getText(parent.key) ? code : `${getText(parent.key)}: ${code}`)
}

function printCode(value: Value & { kind: 'code' }, names: Names): string {
  const { node, scope } = value
  if (node.type === 'Literal' && node.parent?.type === 'JSXAttribute') return names.string(String(node.value))
  const holes = listHoles(node, scope, names)
  // The loader's own types say whether a param can be missing.
  const widened = holes.map((hole) =>
    hole.node.parent?.type === 'TSNonNullExpression' && isParam(hole.value)
      ? { ...hole, node: hole.node.parent }
      : hole,
  )
  const code = applyRanges(
    getFile(node).text,
    widened.map((hole) => fillHole(hole, names)),
    node.start,
    node.end,
  )
  const tidy =
    node.type === 'CallExpression' ? code.replace(/(, undefined)+\)$/, ')').replace(/\(undefined\)$/, '()') : code
  // A template whose values were all constants is a plain string.
  const plain =
    holes.length > 0 ? tidy.replaceAll(/(?<=^|[\s([])`([\w./-]+)`/g, (_, text: string) => names.string(text)) : tidy
  return dedent(plain, getIndentation(node))
}

function isParam(value: Value): boolean {
  const inner = uncast(value)
  return inner.kind === 'input' && inner.path[0] === 'params'
}

export function print(value: Value, names: Names): string {
  switch (value.kind) {
    case 'code':
      return names.held?.(value) ?? printCode(value, names)
    case 'name':
      return names.name(value)
    case 'input':
      return names.input(value.path)
    case 'member':
      return printOperand(value.object, names) + formatAccess(value.name, value.isOptional)
    case 'text':
      return value.parts
        .map((part) => (typeof part === 'string' ? part : (value.isOperand ? print : printOperand)(part, names)))
        .join('')
    case 'absent':
      return 'undefined'
    default:
      return names.unknown(
        value.kind === 'unknown' ? value : { kind: 'unknown', why: 'is an object that only a component has' },
      )
  }
}

/** The same text for two values that are computed alike, under whatever names. */
export function identifyValue(tree: SourceTree, value: Value): string {
  const names: Names = {
    name({ binding, value: held }) {
      const { id }: Binding = resolveBinding(tree, binding.id) ?? binding
      return held ? print(held, names) : JSON.stringify(`${getFile(id).path}@${id.start}`)
    },
    input: (path) => `$${path.join('.')}`,
    string: (text) => JSON.stringify(text),
    unknown: ({ name, why }) => JSON.stringify(`${name} ${why}`),
  }
  return normalizeCode(print(uncast(value), names))
}
