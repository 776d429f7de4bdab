import { basename, dirname, extname, sep } from 'node:path'
import { relative } from 'pathe'
import type { Range } from '../../analysis/file-edit.ts'
import type { SourceTree } from '../../analysis/modules/source-tree.ts'
import { getTopLevelBindings, type Binding } from '../../analysis/scopes/bindings.ts'
import { getImport, type Import } from '../../analysis/scopes/definitions.ts'
import { getName, type NodeOfType } from '../../analysis/syntax/ast.ts'
import type { SourceFile } from '../../analysis/syntax/source-file.ts'
import { endWithComment, insert, startWithComments } from './ranges.ts'
import { addToList, type Additions } from './lists.ts'
import type { Style } from './style.ts'

export interface NewImport extends Import {
  local: string
  isType: boolean
}

function listImports({ program }: SourceFile): NodeOfType<'ImportDeclaration'>[] {
  return program.body.filter((node) => node.type === 'ImportDeclaration')
}

export function isTypeOnly({ declaration }: Binding): boolean {
  const kinds = [declaration, declaration.parent].map((node) => node && 'importKind' in node && node.importKind)
  return kinds.includes('type') || ['TSInterfaceDeclaration', 'TSTypeAliasDeclaration'].includes(declaration.type)
}

/** The file's own name for an import, if it has one. */
export function findImport(tree: SourceTree, file: SourceFile, wanted: Import, isType: boolean): Binding | undefined {
  const target = tree.resolve(wanted.specifier, file)
  return getTopLevelBindings(file).find((binding) => {
    const imported = getImport(binding)
    if (imported?.name !== wanted.name || (isTypeOnly(binding) && !isType)) return false
    return (
      imported.specifier === wanted.specifier ||
      (target !== undefined && tree.resolve(imported.specifier, file) === target)
    )
  })
}

function relativeTo(importer: SourceFile, path: string): string {
  const specifier = relative(dirname(importer.path), path)
  return specifier.startsWith('../') ? specifier : `./${specifier}`
}

const listSpecifiers = (file: SourceFile): string[] => listImports(file).map(({ source }) => source.value)
const isInApp = ({ root }: SourceTree, path = ''): boolean =>
  path.startsWith(root + sep) && !path.includes('node_modules')

/** How `importer` would name the module that `source` imports as `specifier`. Gives nothing if it cannot. */
export function copySpecifier(
  tree: SourceTree,
  specifier: string,
  source: SourceFile,
  importer: SourceFile,
): string | undefined {
  const target = tree.resolve(specifier, source)
  const file = isInApp(tree, target) && tree.file(target!)
  if (file) return getSpecifier(tree, file, importer)
  const isRelative = specifier.startsWith('.')
  // A virtual module resolves for no one, and means the same throughout the app.
  if (isInApp(tree, source.path))
    return isRelative ? relativeTo(importer, `${dirname(source.path)}/${specifier}`) : specifier
  return !isRelative && target && tree.resolve(specifier, importer) === target ? specifier : undefined
}

/** How `importer` would name a file: as it or another module already does, or in the manner of its other imports. */
export function getSpecifier(tree: SourceTree, { path }: SourceFile, importer: SourceFile): string {
  const own = listSpecifiers(importer).filter((one) => isInApp(tree, tree.resolve(one, importer)))
  const suffix = own.map((one) => extname(one)).find((one) => /^\.[jt]sx?$/.test(one))
  const stem = suffix
    ? path.replace(/\.\w+$/, suffix === '.js' ? suffix : '$&')
    : path.replace(/([/\\]index)?\.\w+$/, '')
  const name = basename(stem)
  const elsewhere = tree
    .mentioning(`/${name}`)
    .flatMap(listSpecifiers)
    .filter((one) => one.endsWith(name))
  // An alias stands for one of the folders above the file.
  const aliased = own.flatMap((one) =>
    stem.split(sep).map((_, at, all) => [one.split('/')[0], ...all.slice(at)].join('/')),
  )
  const candidates = [...own, ...[...elsewhere, ...aliased].filter((one) => !one.startsWith('.'))]
  return candidates.find((one) => tree.resolve(one, importer) === path) ?? relativeTo(importer, stem)
}

function specifierCode({ name, local }: NewImport): string {
  return name === local ? name : `${name} as ${local}`
}

function statementsFor(specifier: string, imports: NewImport[], { quote, semicolon }: Style): string[] {
  const named = imports.filter(({ name }) => name !== 'default' && name !== '*')
  const onlyTypes = named.every(({ isType }) => isType)
  const list = named.map((one) => (one.isType && !onlyTypes ? 'type ' : '') + specifierCode(one)).join(', ')
  const clauses = imports.flatMap(({ name, local }) =>
    name === '*' ? `* as ${local}` : name === 'default' ? local : [],
  )
  if (list) clauses.push(`${onlyTypes ? 'type ' : ''}{ ${list} }`)
  return clauses.map((clause) => `import ${clause} from ${quote}${specifier}${quote}${semicolon}`)
}

const ORDERS = [(a: string, b: string) => a.localeCompare(b, 'en'), (a: string, b: string) => (a < b ? -1 : 1)]

/** Keeps a sorted list sorted, whether its types are among its values or apart from them. */
function positionIn(declaration: NodeOfType<'ImportDeclaration'>, { name, isType }: NewImport): number {
  const all = declaration.specifiers.filter((node) => node.type === 'ImportSpecifier')
  for (const some of [all, all.filter(({ importKind }) => (importKind === 'type') === isType)]) {
    const names = some.map(({ imported }) => getName(imported)!)
    const order = ORDERS.find((compare) => names.toSorted(compare).join() === names.join())
    if (order && some[0]) return all.indexOf(some[0]) + names.filter((other) => order(other, name) < 0).length
  }
  return all.length
}

function isPackage(specifier: string): boolean {
  return !['.', '~', '#', '@/'].some((start) => specifier.startsWith(start))
}

export function addImports(file: SourceFile, imports: NewImport[], style: Style): Range[] {
  const declarations = listImports(file)
  const sorted = imports.toSorted((a, b) => a.name.localeCompare(b.name, 'en'))
  const specifiers = [...new Set(imports.map(({ specifier }) => specifier))].sort()
  const code = file.program.body.find((node) => !('directive' in node && node.directive))
  const top = declarations[0]?.start ?? (code ? startWithComments(code) : 0)
  const gap = declarations.length === 0 && imports.length > 0 ? insert(top, '\n') : []
  return specifiers
    .sort((a, b) => Number(isPackage(b)) - Number(isPackage(a)))
    .flatMap((specifier) => {
      const wanted = sorted.filter((one) => one.specifier === specifier)
      const host = declarations.find(
        ({ source, importKind, specifiers }) =>
          source.value === specifier &&
          importKind !== 'type' &&
          specifiers.some(({ type }) => type === 'ImportSpecifier'),
      )
      const joining = host ? wanted.filter(({ name }) => name !== 'default' && name !== '*') : []
      const additions: Additions = joining.map((one) => [
        positionIn(host!, one),
        (one.isType ? 'type ' : '') + specifierCode(one),
      ])
      const lines = statementsFor(
        specifier,
        wanted.filter((one) => !joining.includes(one)),
        style,
      )
      const alike = declarations.filter(({ source }) => isPackage(source.value) === isPackage(specifier))
      const above =
        alike.findLast(({ source }) => source.value < specifier) ??
        (isPackage(specifier) || alike[0] ? undefined : declarations.at(-1))
      return [
        ...(host && additions.length > 0 ? addToList(host, additions) : []),
        ...lines.map((line) =>
          above ? insert(endWithComment(above), `\n${line}`) : insert(alike[0]?.start ?? top, `${line}\n`),
        ),
      ]
    })
    .concat(gap)
}
