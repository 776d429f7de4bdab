// What the names in a hook's options are called in a loader, with imports spelled as the app spells them.
import { getImportedFile } from '../../analysis/modules/import-graph.ts'
import { isClientModule } from '../../analysis/routes/next-project.ts'
import { getBinding, lookUpName, type Binding } from '../../analysis/scopes/bindings.ts'
import { findExport, getImport, resolveBinding, resolveDefinition } from '../../analysis/scopes/definitions.ts'
import { isFunction, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, getText } from '../../analysis/syntax/source-file.ts'
import { isFetchOption, listEntries } from '../plan/options.ts'
import { print, printOperand, type Names } from '../plan/print.ts'
import type { Scope, Value } from '../plan/value.ts'
import { refuse } from '../refusal.ts'
import { nameFile } from '../wording.ts'
import { canCopy } from './declarations.ts'
import type { Draft } from './draft.ts'
import { copySpecifier, getSpecifier, isTypeOnly } from './imports.ts'
import type { Inputs } from './inputs.ts'
import { indent, insert } from './ranges.ts'

const MOST_COPIED_LINES = 5

function importBinding(draft: Draft, binding: Binding, { tree, route, given }: Scope, place: Node): string {
  const [source, file, isType] = [getFile(binding.id), getFile(place), isTypeOnly(binding)]
  const { id, declaration } = resolveBinding(tree, binding.id)!
  if (!isType && !declaration.type.startsWith('TS') && getFile(id) !== file) {
    if (route.framework === 'next-app' && isClientModule(tree, getFile(id)))
      refuse(`\`${binding.name}\` is in ${nameFile(tree, id)}, which is for the client alone`)
    if (!declaration.type.startsWith('Import')) draft.modules.add(getFile(id))
  }
  const own = source === file ? binding : getFile(id) === file && getBinding(id)
  if (own)
    return lookUpName(own.name, place) === own ? own.name : refuse(`\`${own.name}\` means something else in the loader`)
  const imported = getImport(binding)
  // A workspace package is entered where the components on the way enter it.
  const entry = (source.path.startsWith(tree.root) ? [] : [...given.keys()].map(getFile))
    .filter(({ path }) => path.startsWith(tree.root))
    .flatMap((importer) =>
      importer.program.body.flatMap((node) =>
        node.type === 'ImportDeclaration' && !node.source.value.startsWith('.')
          ? { importer, specifier: node.source.value }
          : [],
      ),
    )
    .find(({ importer, specifier }) => {
      const exported = findExport(tree, getImportedFile(tree, specifier, importer), binding.name)
      return exported && resolveBinding(tree, exported)?.id === id
    })
  if (entry) return draft.importName(place, { specifier: entry.specifier, name: binding.name }, { isType })
  if (imported) {
    const specifier =
      copySpecifier(tree, imported.specifier, source, file) ?? refuse(`the route cannot import \`${binding.name}\``)
    return draft.importName(place, { ...imported, specifier }, { isType, local: binding.name })
  }
  if (!findExport(tree, source, binding.name)) {
    const statement = declaration.type === 'VariableDeclarator' ? declaration.parent! : declaration
    if (statement.parent?.type !== 'Program' || binding.writes.length > 0)
      refuse(`${nameFile(tree, id)} does not export \`${binding.name}\``)
    draft.change(statement, insert(statement.start, 'export '))
  }
  return draft.importName(place, { specifier: getSpecifier(tree, source, file), name: binding.name }, { isType })
}

export function createNames(draft: Draft, scope: Scope, inputs: Inputs): Names {
  const { place } = inputs
  const { quote } = draft.getStyle(place)
  const names: Names = {
    name({ binding, value }) {
      const definition = resolveDefinition(draft.tree, binding.id)
      // A Server Component can have no value of a client module, but it can have the same number.
      if (definition.type === 'Literal' && isClientModule(draft.tree, getFile(definition))) return getText(definition)
      if (binding.scope.type === 'Program') return importBinding(draft, binding, scope, place)
      if (inputs.isInReach(binding)) return binding.name
      if (value) return printOperand(value, names)
      if (!canCopy(binding, scope, place)) refuse(`the loader does not have \`${binding.name}\` at that point`)
      draft.copied.add(binding)
      return binding.name
    },
    held: (value) => inputs.findHeld(value),
    input: (path) => inputs.print(path),
    string: (text) => (/['"\\\n]/.test(text) ? JSON.stringify(text) : quote + text + quote),
    unknown: ({ name, why }) => refuse(`${name ? `\`${name}\`` : 'an argument'} ${why}`),
  }
  return names
}

/** The hook's options, less those that only an observer takes. */
export function printOptions(options: Value, names: Names, step: string, extras: string[] = []): string {
  const entries = listEntries(options).filter(isFetchOption)
  if (entries.length === 1 && entries[0]!.name === undefined && extras.length === 0)
    return print(entries[0]!.value, names)
  const items = entries.map(({ name, value }) => {
    if (value.kind === 'code' && value.node.parent?.type === 'Property' && value.node.parent.method)
      refuse(`\`${name}\` is written as a method`)
    if (value.kind === 'code' && isFunction(value.node) && getText(value.node).split('\n').length > MOST_COPIED_LINES)
      refuse(
        `\`${name}\` is written out at the hook, and a copy would drift from it. Move the options to a function that both can call`,
      )
    const code = print(value, names)
    return name === undefined ? `...${code}` : code === name ? name : `${name}: ${code}`
  })
  const all = [...items, ...extras]
  return entries.some(({ name }) => name === 'queryFn')
    ? `{${indent(`\n${all.join(',\n')},`, step)}\n}`
    : `{ ${all.join(', ')} }`
}
