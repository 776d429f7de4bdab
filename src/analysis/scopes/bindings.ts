// What a name refers to within its file.
import type { Variable } from '@typescript-eslint/scope-manager'
import { oxcParser, scopeManager } from '../lazy.ts'
import {
  getCalleeName,
  getChainedCall,
  getDescendants,
  getName,
  getOutermostWrapper,
  type Name,
  type Node,
} from '../syntax/ast.ts'
import { getFile, type SourceFile } from '../syntax/source-file.ts'

export interface Binding {
  name: string
  /** The name where it is declared. */
  id: Node
  /** The declarator, import specifier, class or catch clause. For a function or its parameter, the function. */
  declaration: Node
  isParameter: boolean
  scope: Node
  references: Name[]
  /** The references that give it another value. */
  writes: Name[]
}

interface Scopes {
  declared: Map<Node, Map<string, Binding>>
  /** For each declared or referring name. A global has no binding. */
  names: Map<Node, Binding | undefined>
}

export const MUTATING_METHODS = new Set<string | undefined>(
  'push pop shift unshift splice sort reverse set add append delete clear'.split(' '),
)

const scopesByProgram = new WeakMap<Node, Scopes>()

function toBinding({ name, defs, references, scope }: Variable): Binding | undefined {
  // A type can share its name with a value, and it is the value that we follow.
  const definition = defs.find(({ node }) => !node.type.startsWith('TS')) ?? defs[0]
  if (!definition) return undefined
  const uses = references.filter(({ init, identifier }) => !init && identifier.parent.type !== 'JSXClosingElement')
  const toNames = (some: typeof uses): Name[] => [
    ...new Set(some.map(({ identifier }) => identifier as unknown as Name)),
  ]
  return {
    name,
    id: definition.name as unknown as Node,
    declaration: definition.node as unknown as Node,
    isParameter: definition.type === 'Parameter',
    scope: scope.block as unknown as Node,
    references: toNames(uses),
    writes: toNames(uses.filter((use) => use.isWrite())),
  }
}

function analyzeScopes(program: Node): Scopes {
  const scopes: Scopes = { declared: new Map(), names: new Map() }
  // Both trees are ESTree, but each library declares its own types for it.
  const manager = scopeManager().analyze(program as never, {
    sourceType: 'module',
    lib: [],
    jsxPragma: null,
    childVisitorKeys: oxcParser().visitorKeys,
  })
  for (const { identifier } of manager.globalScope!.through) scopes.names.set(identifier as unknown as Node, undefined)
  for (const binding of manager.variables.flatMap((variable) => toBinding(variable) ?? [])) {
    if (!scopes.declared.has(binding.scope)) scopes.declared.set(binding.scope, new Map())
    scopes.declared.get(binding.scope)!.set(binding.name, binding)
    for (const name of [binding.id, ...binding.references]) if (!scopes.names.get(name)) scopes.names.set(name, binding)
  }
  return scopes
}

function getScopes(node: Node): Scopes {
  const { program } = getFile(node)
  if (!scopesByProgram.has(program)) scopesByProgram.set(program, analyzeScopes(program))
  return scopesByProgram.get(program)!
}

/** The binding that this name declares or refers to. */
export function getBinding(name: Node): Binding | undefined {
  return name.type === 'Identifier' || name.type === 'JSXIdentifier' ? getScopes(name).names.get(name) : undefined
}

/** Whether it names something that its file does not declare. */
export function isGlobal(name: Node): boolean {
  return name.type === 'Identifier' && getScopes(name).names.has(name) && !getBinding(name)
}

/** What a name would mean if it were written at `from`. */
export function lookUpName(name: string, from: Node): Binding | undefined {
  const { declared } = getScopes(from)
  for (let scope: Node | null | undefined = from; scope; scope = scope.parent) {
    const binding = declared.get(scope)?.get(name)
    if (binding) return binding
  }
  return undefined
}

export function getTopLevelBindings({ program }: SourceFile): Binding[] {
  return [...(getScopes(program).declared.get(program)?.values() ?? [])]
}

export function getAllBindings({ program }: SourceFile): Binding[] {
  return [...getScopes(program).declared.values()].flatMap((inScope) => [...inScope.values()])
}

/** The names under `root` that refer to something declared outside it, or to a global. */
export function getFreeNames(root: Node): Name[] {
  const { names } = getScopes(root)
  return getDescendants(root).filter((node): node is Name => {
    const id = names.get(node)?.id
    return names.has(node) && !(id && id.start >= root.start && id.end <= root.end)
  })
}

/** The references that change the object that it holds in place. */
function findMutations({ references }: Binding): Name[] {
  return references.filter((name) => {
    let target: Node = getOutermostWrapper(name)
    while (target.parent?.type === 'MemberExpression' && target.parent.object === target)
      target = getOutermostWrapper(target.parent)
    const { parent } = target
    const isWritten =
      (parent?.type === 'AssignmentExpression' && parent.left === target) ||
      parent?.type === 'UpdateExpression' ||
      (parent?.type === 'UnaryExpression' && parent.operator === 'delete')
    // A URL changes with its `searchParams`.
    const holder = getOutermostWrapper(name).parent!
    const isOfUrl = holder.type === 'MemberExpression' && getName(holder) === 'searchParams'
    const method = getCalleeName(getChainedCall(isOfUrl ? holder : name))
    return isWritten || MUTATING_METHODS.has(method)
  })
}

export function isMutated(binding: Binding): boolean {
  return findMutations(binding).length > 0
}

/** Whether code that we cannot see may use it: another module, or a component's markup. */
export function isUsedOutside({ scope, declaration }: Binding): boolean {
  if (scope.type !== 'Program') return false
  const statement = declaration.type === 'VariableDeclarator' ? declaration.parent : declaration
  return getFile(scope).hasMarkup || Boolean(statement?.parent?.type.startsWith('Export'))
}
