import { ancestors, descendants, functionAround, isFunction, isLoop, wrapped, type Name, type Node } from './ast.ts'
import { fileOf, type SourceFile } from './source-file.ts'

export interface Binding {
  name: string
  /** The name where it is declared. */
  id: Node
  /** The declarator, import specifier, class or catch clause. For a function or its parameter, the function. */
  declaration: Node
  isParameter: boolean
  scope: Node
  references: Name[]
}

interface Scopes {
  declared: Map<Node, Map<string, Binding>>
  /** For each declared or referring name. A global has no binding. */
  names: Map<Node, Binding | undefined>
}

const analysed = new WeakMap<Node, Scopes>()

/** The names that a pattern binds. */
export function namesIn(pattern: Node | null | undefined): Name[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern]
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn)
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn)
    case 'Property':
      return namesIn(pattern.value)
    case 'AssignmentPattern':
      return namesIn(pattern.left)
    case 'RestElement':
      return namesIn(pattern.argument)
    default:
      return []
  }
}

function isScope(node: Node): boolean {
  return ['Program', 'BlockStatement', 'SwitchStatement', 'TSModuleBlock'].includes(node.type) || isLoop(node)
}

/** Whether a name stands for a variable or a type, as opposed to a property or a label. */
function refers(node: Name): boolean {
  const parent = node.parent!
  if (node.type === 'JSXIdentifier') {
    if (parent.type === 'JSXMemberExpression') return parent.object === node
    return parent.type === 'JSXOpeningElement' && node.name[0] !== node.name[0]?.toLowerCase()
  }
  if (parent.type === 'MemberExpression') return parent.object === node || parent.computed
  if (parent.type === 'TSQualifiedName') return parent.left === node
  if (parent.type === 'ExportSpecifier')
    return parent.local === node && !(parent.parent?.type === 'ExportNamedDeclaration' && parent.parent.source)
  if ('key' in parent && parent.key === node) return 'computed' in parent && parent.computed
  if ('label' in parent && parent.label === node) return false
  if ('params' in parent && parent.type.startsWith('TS')) return false
  return !['ImportSpecifier', 'MetaProperty', 'ExportAllDeclaration', 'TSEnumMember'].includes(parent.type)
}

function analyse(program: Node): Scopes {
  const scopes: Scopes = { declared: new Map(), names: new Map() }
  const declare = (pattern: Node | null, declaration: Node, scope: Node, isParameter = false): void => {
    for (const id of namesIn(pattern)) {
      const inScope = scopes.declared.get(scope) ?? new Map<string, Binding>()
      const binding = { name: id.name, id, declaration, isParameter, scope, references: [] }
      // A type can share its name with a value, and it is the value that we follow.
      if (!inScope.has(id.name) || !declaration.type.startsWith('TS')) inScope.set(id.name, binding)
      scopes.declared.set(scope, inScope)
      scopes.names.set(id, binding)
    }
  }
  const nodes = descendants(program)
  for (const node of nodes) {
    const block = (): Node => ancestors(node).find(isScope)!
    if (isFunction(node)) {
      declare(node.id, node, node.type === 'FunctionDeclaration' ? block() : node)
      for (const parameter of node.params) declare(parameter, node, node, true)
    } else if (node.type === 'VariableDeclarator') {
      const hoisted = node.parent?.type === 'VariableDeclaration' && node.parent.kind === 'var'
      declare(node.id, node, hoisted ? (functionAround(node) ?? program) : block())
    } else if (node.type === 'CatchClause') declare(node.param, node, node)
    else if (node.parent?.type === 'ImportDeclaration' && 'local' in node) declare(node.local, node, program)
    else if (node.type.endsWith('Declaration') && 'id' in node) declare(node.id, node, block())
  }
  for (const node of nodes) {
    if ((node.type !== 'Identifier' && node.type !== 'JSXIdentifier') || scopes.names.has(node) || !refers(node))
      continue
    const binding = lookUpIn(scopes, node.name, node)
    binding?.references.push(node)
    scopes.names.set(node, binding)
  }
  return scopes
}

function lookUpIn({ declared }: Scopes, name: string, from: Node): Binding | undefined {
  for (let scope: Node | null | undefined = from; scope; scope = scope.parent) {
    const binding = declared.get(scope)?.get(name)
    if (binding) return binding
  }
  return undefined
}

function scopesAround(node: Node): Scopes {
  const { program } = fileOf(node)
  if (!analysed.has(program)) analysed.set(program, analyse(program))
  return analysed.get(program)!
}

/** The binding that this name declares or refers to. */
export function bindingOf(name: Node): Binding | undefined {
  return scopesAround(name).names.get(name)
}

/** What a name would mean if it were written at `from`. */
export function lookUp(name: string, from: Node): Binding | undefined {
  return lookUpIn(scopesAround(from), name, from)
}

export function topLevelBindings({ program }: SourceFile): Binding[] {
  return [...(scopesAround(program).declared.get(program)?.values() ?? [])]
}

export function allBindings({ program }: SourceFile): Binding[] {
  return [...scopesAround(program).declared.values()].flatMap((inScope) => [...inScope.values()])
}

/** The names under `root` that refer to something declared outside it, or to a global. */
export function freeNames(root: Node): Name[] {
  const { names } = scopesAround(root)
  return descendants(root).filter((node): node is Name => {
    const id = names.get(node)?.id
    return names.has(node) && !(id && id.start >= root.start && id.end <= root.end)
  })
}

export function isReassigned({ references }: Binding): boolean {
  return references.some((name) => {
    if (wrapped(name).parent?.type === 'UpdateExpression') return true
    return ancestors(name).some((node) => node.type === 'AssignmentExpression' && namesIn(node.left).includes(name))
  })
}

/** Whether code that we cannot see may use it: another module, or a component's markup. */
export function escapes({ scope, declaration }: Binding): boolean {
  if (scope.type !== 'Program') return false
  const statement = declaration.type === 'VariableDeclarator' ? declaration.parent : declaration
  return fileOf(scope).hasMarkup || Boolean(statement?.parent?.type.startsWith('Export'))
}
