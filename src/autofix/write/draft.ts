import { isUtf8 } from 'node:buffer'
import { isAbsolute, relative } from 'pathe'
import type { Range } from '../../analysis/file-edit.ts'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { lookUpName, type Binding } from '../../analysis/scopes/bindings.ts'
import type { Import } from '../../analysis/scopes/definitions.ts'
import type { Node } from '../../analysis/syntax/ast.ts'
import { getFile, parseSource, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { addImports, findImport, type NewImport } from './imports.ts'
import { addToList, type Additions } from './lists.ts'
import { dropOrphans } from './orphans.ts'
import { applyRanges, isSameRange } from './ranges.ts'
import { getStyle, type Style } from './style.ts'

export interface Rewrite {
  file: SourceFile
  text: string
  ranges?: Range[]
}

const readStyle = memoizePerTree((_, file: SourceFile) => getStyle(file))

function isGenerated(path: string, { comments, program }: SourceFile): boolean {
  const header = comments.filter(({ end }) => end <= (program.body[0]?.start ?? 0))
  const mark = /@generated|auto-?generated|automatically generated|generated (by|with|from)|do not (edit|modify)/i
  return /(^|[./_])(gen|generated)(_*\/|\.\w+$)/.test(path) || header.some(({ value }) => mark.test(value))
}

/** The ranges of one edit. Imports and the items of a list are gathered first, so that each list changes once. */
export class Draft {
  readonly tree: SourceTree
  /** The modules whose values the new code names. */
  readonly modules = new Set<SourceFile>()
  /** The variables of the example that the new code declares too. */
  readonly copied = new Set<Binding>()
  /** It takes code away, which may leave names unused. */
  dropsCode = false
  readonly #changes = new Map<SourceFile, { ranges: Range[]; imports: NewImport[] }>()
  readonly #lists = new Map<Node, Additions>()

  constructor(tree: SourceTree) {
    this.tree = tree
  }

  #getChanges(file: SourceFile): { ranges: Range[]; imports: NewImport[] } {
    if (!this.#changes.has(file)) this.#changes.set(file, { ranges: [], imports: [] })
    return this.#changes.get(file)!
  }

  getStyle(near: Node): Style {
    return readStyle(this.tree, getFile(near))
  }

  /** Changes the file that holds `near`. To make a change again does nothing. */
  change(near: Node, ...ranges: Range[]): void {
    const own = this.#getChanges(getFile(near)).ranges
    own.push(...ranges.filter((range) => !own.some((one) => isSameRange(one, range))))
  }

  addItem(list: Node, index: number, code: string): void {
    const additions = this.#lists.get(list) ?? []
    if (!additions.some(([, other]) => other === code)) this.#lists.set(list, [...additions, [index, code]])
  }

  /** What an export is called at `place`. It is imported if need be. */
  importName(place: Node, wanted: Import, { isType = false, local = wanted.name } = {}): string {
    const file = getFile(place)
    const { imports } = this.#getChanges(file)
    const known = findImport(this.tree, file, wanted, isType)
    const rival = imports.find((one) => one.local === local)
    const isTaken = rival
      ? rival.specifier !== wanted.specifier || rival.name !== wanted.name
      : lookUpName(known?.name ?? local, place) !== known
    if (isTaken) refuse(`\`${known?.name ?? local}\` means something else in the loader`)
    if (!known && !rival) imports.push({ ...wanted, isType, local })
    return known?.name ?? local
  }

  #rewrite(file: SourceFile, ranges: Range[]): Rewrite {
    const path = relative(this.tree.root, file.path)
    if (path.startsWith('../') || isAbsolute(path) || path.split('/').includes('node_modules'))
      refuse(`\`${path}\` is outside the project`)
    if (!isUtf8(file.bytes)) refuse(`\`${path}\` is not UTF-8`)
    if (isGenerated(path, file)) refuse(`\`${path}\` is generated`)
    const { lineEnd } = this.getStyle(file.program)
    const written = ranges.map((range) => ({ ...range, text: range.text.replaceAll(/\r?\n/g, lineEnd) }))
    const text = applyRanges(file.text, written)
    // This character stands for bytes that could not be decoded.
    if (text.split('\uFFFD').length > file.text.split('\uFFFD').length)
      refuse('it would copy text from a file that is not UTF-8')
    if (!parseSource(file.path, Buffer.from(text))) refuse('the edited file would not parse')
    // Which names are left unused depends on all that is done to the file.
    return this.dropsCode ? { file, text: dropOrphans(this.tree, file, text) } : { file, text, ranges: written }
  }

  finish(): Rewrite[] {
    for (const [list, additions] of this.#lists)
      this.#getChanges(getFile(list)).ranges.push(...addToList(list, additions, this.getStyle(list).indent))
    return [...this.#changes]
      .map(([file, { ranges, imports }]) =>
        this.#rewrite(file, [...addImports(file, imports, this.getStyle(file.program)), ...ranges]),
      )
      .filter(({ file, text }) => text !== file.text)
  }
}
