import { isUtf8 } from 'node:buffer'
import { existsSync } from 'node:fs'
import { isAbsolute, relative } from 'pathe'
import type { Library } from '../../core/events.ts'
import { memoizePerTree, type SourceTree } from '../../analysis/modules/source-tree.ts'
import { getFreeNames, lookUpName } from '../../analysis/scopes/bindings.ts'
import type { Import } from '../../analysis/scopes/definitions.ts'
import { getAncestors, type Node } from '../../analysis/syntax/ast.ts'
import { getFile, parseSource, type SourceFile } from '../../analysis/syntax/source-file.ts'
import { refuse } from '../refusal.ts'
import { asEdited } from './drafted-source.ts'
import { addImports, existingImport, type NewImport } from './imports.ts'
import { applySplices, inserting, startWithComments, type Splice } from './layout.ts'
import { addToList, type Additions } from './lists.ts'
import { dropOrphans } from './orphans.ts'
import { styleOf, type Style } from './style.ts'

export interface Rewrite {
  file: SourceFile
  text: string
  isNew: boolean
}

const styles = new WeakMap<SourceFile, Style>()
const globalsIn = memoizePerTree((_, { program }: SourceFile) => new Set(getFreeNames(program).map(({ name }) => name)))

export function pathFrom(root: string, { path }: SourceFile): string {
  return relative(root, path)
}

function isGenerated(path: string, { comments, program }: SourceFile): boolean {
  const header = comments.filter(({ end }) => end <= (program.body[0]?.start ?? 0))
  return (
    /(^|[./_])(gen|generated)[./_]/.test(path) ||
    header.some(({ value }) =>
      /@generated|auto-?generated|automatically generated|generated (by|with|from)|do not (edit|modify)/i.test(value),
    )
  )
}

/** The changes that one or more fixes make, gathered so that they can share imports, lists and loaders. */
export class Draft {
  readonly tree: SourceTree
  readonly library: Library
  /** What the changes could alter besides where a request is made, a sentence each. With none, they are safe. */
  readonly risks: string[] = []
  /** The data that they put into the page. */
  addedBytes = 0
  #untidy = new Set<SourceFile>()
  #created = new Set<SourceFile>()
  #changes = new Map<SourceFile, { splices: Splice[]; imports: NewImport[]; names: Set<string> }>()
  #lists = new Map<Node, Additions>()
  #shared = new Map<unknown, unknown>()
  #last: (() => void)[] = []

  constructor(tree: SourceTree, library: Library) {
    this.tree = tree
    this.library = library
  }

  #changesTo(file: SourceFile) {
    if (!this.#changes.has(file)) this.#changes.set(file, { splices: [], imports: [], names: new Set() })
    return this.#changes.get(file)!
  }

  styleOf(file: SourceFile): Style {
    if (!styles.has(file)) styles.set(file, styleOf(file))
    return styles.get(file)!
  }

  doubt(risk: string): void {
    this.risks.push(risk)
  }

  /** For a file that loses code, and may be left with unused names. */
  tidy(file: SourceFile): void {
    this.#untidy.add(file)
  }

  /** The file at this path, or a new one in the style of `like`. */
  fileAt(path: string, like: SourceFile): SourceFile {
    if (existsSync(path)) return this.tree.file(path) ?? refuse(`\`${relative(this.tree.root, path)}\` cannot be read`)
    return this.once(path, () => {
      const file = parseSource(path, Buffer.alloc(0))!
      styles.set(file, this.styleOf(like))
      this.#created.add(file)
      return file
    })
  }

  /** Why a file may not be edited. */
  obstacleIn(file: SourceFile): string | undefined {
    const path = pathFrom(this.tree.root, file)
    if (path.startsWith('../') || isAbsolute(path) || path.split('/').includes('node_modules'))
      return `\`${path}\` is outside the project`
    if (!isUtf8(file.bytes)) return `\`${path}\` is not UTF-8`
    return isGenerated(path, file) ? `\`${path}\` is generated` : undefined
  }

  /** Makes something once, however many fixes ask for it. */
  once<Result>(key: unknown, make: () => Result): Result {
    if (!this.#shared.has(key)) this.#shared.set(key, make())
    return this.#shared.get(key) as Result
  }

  /** Puts work off until every fix has had its say. What is put off last is done first. */
  finally(work: () => void): void {
    this.#last.unshift(work)
  }

  /** A set of names for fixes to fill, and for `write` to turn into code at the end. */
  collect(key: Node, write: (names: string[]) => void): Set<string> {
    return this.once(key, () => {
      const names = new Set<string>()
      this.finally(() => write([...names]))
      return names
    })
  }

  splice(file: SourceFile, ...splices: Splice[]): void {
    this.#changesTo(file).splices.push(...splices)
  }

  addProperty(object: Node, index: number, code: string): void {
    this.#lists.set(object, [...(this.#lists.get(object) ?? []), [index, code]])
  }

  /** Adds a statement above the top-level one that holds `node`. */
  addStatement(node: Node, code: string): void {
    const statement = [node, ...getAncestors(node)].at(-2)!
    this.splice(getFile(node), inserting(startWithComments(statement), `${code}\n\n`))
  }

  append(file: SourceFile, code: string): void {
    this.splice(file, inserting(file.text.length, `${/(^|\n)$/.test(file.text) ? '' : '\n'}\n${code}\n`))
  }

  /** Imports under a name that the file has, and whose declaration is being removed. */
  replaceImport(file: SourceFile, wanted: NewImport): void {
    this.#changesTo(file).imports.push(wanted)
  }

  /** Claims a name that means nothing yet at `place`. */
  freshName(wanted: string, place: Node): string {
    const { names } = this.#changesTo(getFile(place))
    const globals = globalsIn(this.tree, getFile(place))
    let name = wanted
    for (let count = 2; names.has(name) || lookUpName(name, place) || globals.has(name); count++)
      name = `${wanted}${count}`
    names.add(name)
    return name
  }

  /** The file's name for an export, which is imported if need be. */
  importName(file: SourceFile, wanted: Import, { isType = false, local = wanted.name } = {}): string {
    const { imports } = this.#changesTo(file)
    const targetOf = (one: Import): string => this.tree.resolve(one.specifier, file) ?? one.specifier
    const alike = imports.filter((one) => targetOf(one) === targetOf(wanted))
    const added = alike.find(({ name }) => name === wanted.name)
    const known = added?.local ?? existingImport(this.tree, file, wanted, isType)?.name
    if (known) return known
    const { specifier } = alike[0] ?? wanted
    imports.push({ ...wanted, specifier, isType, local: this.freshName(local, file.program) })
    return imports.at(-1)!.local
  }

  #rewrite(file: SourceFile, splices: Splice[]): Rewrite {
    const obstacle = this.obstacleIn(file)
    if (obstacle) refuse(obstacle)
    const { lineEnd } = this.styleOf(file)
    const withLineEnds = splices.map((splice) => ({
      ...splice,
      text: splice.text.replaceAll('\r\n', '\n').replaceAll('\n', lineEnd),
    }))
    const text = applySplices(file.text, withLineEnds)
    // This character stands for bytes that could not be decoded.
    if (text.split('\uFFFD').length > file.text.split('\uFFFD').length)
      refuse('it would copy text from a file that is not UTF-8')
    if (!asEdited(file, text)) refuse('the edited file would not parse')
    const isNew = this.#created.has(file)
    return {
      file,
      isNew,
      text: isNew ? text.trimStart() : this.#untidy.has(file) ? dropOrphans(this.tree, file, text) : text,
    }
  }

  finish(): Rewrite[] {
    for (let work; (work = this.#last.shift());) work()
    for (const [list, additions] of this.#lists)
      this.splice(getFile(list), ...addToList(list, additions, this.styleOf(getFile(list))))
    return [...this.#changes].flatMap(([file, { splices, imports }]) => {
      const all = [...addImports(file, imports, this.styleOf(file), splices), ...splices]
      const rewrite = all.length > 0 ? this.#rewrite(file, all) : undefined
      return rewrite && rewrite.text !== file.text ? rewrite : []
    })
  }
}
