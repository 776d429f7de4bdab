// Makes one module's names usable in another. A loader is loaded ahead of its page, and often for every page, so what it
// needs from a component's module moves out of there.
import { basename, dirname, extname, join, sep } from 'node:path'
import { getImportedFile, listLoadedModules } from '../../analysis/modules/import-graph.ts'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { getHookName } from '../../analysis/queries/calls.ts'
import { isClientModule } from '../../analysis/routes/next-project.ts'
import { getBinding, getFreeNames, type Binding } from '../../analysis/scopes/bindings.ts'
import { findExport, getImport, resolveBinding } from '../../analysis/scopes/definitions.ts'
import { getReachableCode } from '../../analysis/scopes/reachable-code.ts'
import { getCalls, getDescendants, getStringValue, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, getText, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { pathFrom, type Draft } from './draft.ts'
import { isTypeOnly, portableSpecifier, specifierFor } from './imports.ts'
import {
  applySplices,
  inserting,
  removing,
  removingWithComments,
  replacing,
  startWithComments,
  type Splice,
} from './layout.ts'
import { removeFromList } from './lists.ts'
import { entriesOffering } from './public-import.ts'

const isMarkup = ({ type }: Node): boolean => type === 'JSXElement' || type === 'JSXFragment'

const hasComponents = memoizePerTree((_, { path, text, program }: SourceFile): boolean =>
  path.endsWith('x')
    ? getDescendants(program).some(isMarkup) || getCalls(program).some(getHookName)
    : /\/jsx-runtime/.test(text),
)

/** Whether it declares components, or is a barrel of some. */
export function holdsComponents(tree: SourceTree, file: SourceFile, seen = new Set([file])): boolean {
  return (
    hasComponents(tree, file) ||
    isClientModule(tree, file) ||
    file.program.body.some((node) => {
      const specifier = node.type.startsWith('Export') && 'source' in node && getStringValue(node.source)
      const inner = specifier && getImportedFile(tree, specifier, file)
      return inner && !seen.has(inner) && holdsComponents(tree, inner, seen.add(inner))
    })
  )
}

function stemOf(path: string): string {
  const own = basename(path, extname(path))
  return (/^(index|route|page)(\.|$)/.test(own) ? basename(dirname(path)) : own).replaceAll(/^\W+|\$|\.lazy$/g, '')
}

/** Beside the component, but never in the folder that a router reads its routes from. */
function newModulePath(root: string, { path }: SourceFile): string {
  const folders = dirname(path).slice(root.length).split(sep)
  const routes = folders.findIndex((folder) => ['routes', 'pages'].includes(folder))
  const stem = stemOf(path)
  const extension = extname(path).startsWith('.ts') ? '.ts' : '.js'
  if (routes < 0) return join(dirname(path), `${stem}.queries${extension}`)
  return join(root, ...folders.slice(0, routes), 'queries', stem + extension)
}

/** Where code that leaves a component's module goes: to the module that holds its other queries, or to a new one. */
export function homeFor(draft: Draft, source: SourceFile, code: Node[]): SourceFile {
  const { tree } = draft
  const needed = new Set(getReachableCode(tree, code).map(getFile))
  needed.delete(source)
  const home = source.program.body
    .flatMap((node) => (node.type === 'ImportDeclaration' && getImportedFile(tree, node.source.value, source)) || [])
    .filter((file) => /[qQ]ueryOptions[(<]/.test(file.text) && !holdsComponents(tree, file) && !draft.obstacleIn(file))
    .filter((file) => ![...needed].some((other) => other !== file && listLoadedModules(tree, other).includes(file)))
    .sort((a, b) => b.text.split('queryKey').length - a.text.split('queryKey').length)[0]
  return home ?? draft.fileAt(newModulePath(tree.root, source), source)
}

/** What makes the names in this code hold in another module. */
export function renamesFor(draft: Draft, code: Node, home: SourceFile): Splice[] {
  const lazy = getDescendants(code).flatMap((node) => {
    if (node.type !== 'ImportExpression' || getFile(node) === home) return []
    const specifier = portableSpecifier(
      draft.tree,
      getStringValue(node.source) ?? refuse('the code imports a computed path'),
      getFile(node),
      home,
    )
    const { quote } = draft.styleOf(home)
    return replacing(
      node.source,
      quote + (specifier ?? refuse(`${getText(node.source)} cannot be imported from here`)) + quote,
    )
  })
  const names = getFreeNames(code).flatMap((use) => {
    const binding = getBinding(use)
    const name = binding?.scope.type === 'Program' ? nameIn(draft, home, binding, home) : use.name
    const isShorthand = use.parent?.type === 'Property' && use.parent.shorthand
    return name === use.name ? [] : replacing(use, isShorthand ? `${use.name}: ${name}` : name)
  })
  return [...lazy, ...names]
}

function statementOf({ declaration }: Binding): Node {
  return declaration.type === 'VariableDeclarator' ? declaration.parent! : declaration
}

function canMove(draft: Draft, binding: Binding): boolean {
  const statement = statementOf(binding)
  const source = getFile(statement)
  const isAlone =
    statement.type === 'VariableDeclaration'
      ? statement.declarations.length === 1 && statement.declarations[0]!.id === binding.id
      : statement.parent?.type !== 'ExportDefaultDeclaration'
  const isFixed = (node: Node): boolean =>
    isMarkup(node) || (getFile(node) === source && !!getBinding(node)?.writes.length)
  return isAlone && !draft.obstacleIn(source) && !getReachableCode(draft.tree, [statement]).some(isFixed)
}

/** `LIMIT` says enough in its component's module. Among the app's queries it is `TOP_POSTS_LIMIT`. */
function nameAmongOthers({ name, id }: Binding): string {
  const words =
    stemOf(getFile(id).path)
      .match(/[A-Z]?[a-z]+/g)
      ?.map((word) => word.toLowerCase()) ?? []
  if (/^[A-Z]+$/.test(name)) return [...words, name].join('_').toUpperCase()
  if (!/^[a-z]+$/.test(name)) return name
  return [...words, name].map((word, index) => (index === 0 ? word : word[0]!.toUpperCase() + word.slice(1))).join('')
}

/** Moves a declaration, and leaves an import in its place. */
function moved(draft: Draft, binding: Binding, towards?: SourceFile): { home: SourceFile; name: string } {
  const statement = statementOf(binding)
  const source = getFile(statement)
  let isNew = false
  const place = draft.once(binding, () => {
    const home = towards ?? homeFor(draft, source, [statement])
    isNew = true
    return { home, name: draft.freshName(home.text ? nameAmongOthers(binding) : binding.name, home.program) }
  })
  if (!isNew) return place
  const { home, name } = place
  const whole = statement.parent?.type === 'ExportNamedDeclaration' ? statement.parent : statement
  const own = [binding.id, ...binding.references].filter(
    ({ start, end }) => start >= statement.start && end <= statement.end,
  )
  const renames = [
    ...renamesFor(draft, statement, home),
    ...own.map(({ start }) => replacing({ start, end: start + binding.name.length }, name)),
  ]
  const comments = source.text.slice(startWithComments(whole), whole.start)
  draft.append(home, `${comments}export ${applySplices(source.text, renames, statement.start, statement.end)}`)

  const isType = isTypeOnly(binding)
  draft.replaceImport(source, { specifier: specifierFor(draft.tree, home, source), name, local: binding.name, isType })
  const reexport = `export ${isType ? 'type ' : ''}{ ${binding.name} }${draft.styleOf(source).semicolon}`
  const range = { start: startWithComments(whole), end: whole.end }
  draft.splice(source, whole === statement ? removingWithComments(whole) : replacing(range, reexport))
  draft.tidy(source)
  return place
}

function exported(draft: Draft, binding: Binding): string {
  const source = getFile(binding.id)
  const known = [binding.name, 'default'].find((as) => {
    const found = findExport(draft.tree, source, as)
    return found === binding.declaration || (found !== undefined && getBinding(found) === binding)
  })
  const statement = statementOf(binding)
  if (!known) draft.once(statement, () => draft.splice(source, inserting(statement.start, 'export ')))
  return known ?? binding.name
}

/** The name by which `file` can use a top-level binding of any module. It is imported, exported or moved as needed. */
export function nameIn(draft: Draft, file: SourceFile, binding: Binding, towards?: SourceFile): string {
  const { tree } = draft
  const source = getFile(binding.id)
  const imported = getImport(binding)
  const options = { isType: isTypeOnly(binding), local: binding.name }
  if (source === file && !imported) {
    // The file's own helper brings along what it imports.
    const seen = draft.once(file, () => new Set<Binding>())
    const isHelper = !seen.has(binding) && !options.isType && !getDescendants(binding.declaration).some(isMarkup)
    if (isHelper && seen.add(binding)) renamesFor(draft, binding.declaration, file)
    return binding.name
  }
  const direct = imported ? getImportedFile(tree, imported.specifier, source) : source
  const origin = resolveBinding(tree, binding.id) ?? binding
  const owner = getFile(origin.id)
  if (owner === file && !getImport(origin)) return origin.name
  const isHeavy = (module: SourceFile | undefined): boolean =>
    !options.isType && !!module && holdsComponents(tree, module)
  const isOutside = (module: SourceFile): boolean => pathFrom(tree.root, module).startsWith('../')
  const entries = isOutside(source) && isOutside(owner) ? entriesOffering(tree, origin, source) : []
  const entry = entries.find(({ module }) => !isHeavy(module))
  if (entry) return draft.importName(file, { specifier: entry.specifier, name: entry.name }, options)
  const canLeave = !getImport(origin) && !draft.obstacleIn(owner) && (!isHeavy(owner) || canMove(draft, origin))
  const forClient = [direct, owner].find((module) => isHeavy(module) && !canLeave && isClientModule(tree, module!))
  if (forClient)
    refuse(`\`${binding.name}\` cannot leave \`${pathFrom(tree.root, forClient)}\`, which is for the client alone`)
  if (isHeavy(direct) && !canLeave)
    draft.doubt(`The loader would import \`${pathFrom(tree.root, direct!)}\`, so other pages may load its components.`)

  if (imported && !(isHeavy(direct) && canLeave)) {
    if (source === file) return binding.name
    const isShared = file === towards && file.text !== ''
    if (isShared && direct && !options.isType && !listLoadedModules(tree, file).includes(direct))
      draft.doubt(
        `Every page that loads \`${pathFrom(tree.root, file)}\` would load \`${pathFrom(tree.root, direct)}\` too.`,
      )
    const specifier = portableSpecifier(tree, imported.specifier, source, file)
    return draft.importName(
      file,
      { ...imported, specifier: specifier ?? refuse(`\`${getText(binding.id)}\` cannot be imported from here`) },
      options,
    )
  }
  const { home, name } =
    isHeavy(owner) && canLeave ? moved(draft, origin, towards) : { home: owner, name: exported(draft, origin) }
  if (home === file) return name
  const wanted = { name, specifier: specifierFor(tree, home, file) }
  if (source !== file)
    return draft.importName(file, wanted, { ...options, local: name === 'default' ? binding.name : name })
  // The file has the name already, by way of the component's module.
  draft.once(binding.declaration, () => {
    const { declaration } = binding
    const isOnly = declaration.parent?.type === 'ImportDeclaration' && declaration.parent.specifiers.length === 1
    draft.splice(file, isOnly ? removing(declaration.parent!) : removeFromList(declaration))
    draft.replaceImport(file, { ...wanted, ...options })
  })
  return binding.name
}
