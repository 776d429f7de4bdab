import { isUtf8 } from 'node:buffer'
import { extname } from 'node:path'
import type { Comment, Program } from 'oxc-parser'
import { createDebugger } from '../../core/debug.ts'
import { oxcParser } from '../lazy.ts'
import { getChildren, getDescendants, type Node } from './ast.ts'
import { MAX_BYTES, MAX_DEPTH, mayOverflowParser } from './parser-limits.ts'
import { extractScripts, type Scripts } from './scripts.ts'

export interface SourceFile {
  /** Absolute. */
  path: string
  bytes: Buffer
  /** Read as UTF-8, without a byte-order mark. Any other file loses characters here, and so must not be edited. */
  text: string
  program: Program
  comments: Comment[]
  /** A Vue or Svelte file, whose markup can use any top-level name. */
  hasMarkup: boolean
}

const debug = createDebugger('source')

const BOM = '\uFEFF'
const LANGUAGES: Record<string, Scripts['lang'] | 'markup'> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.js': 'jsx',
  '.mjs': 'jsx',
  '.cjs': 'jsx',
  '.jsx': 'jsx',
  '.vue': 'markup',
  '.svelte': 'markup',
}

const files = new WeakMap<Node, SourceFile>()

export function isSourcePath(path: string): boolean {
  return extname(path) in LANGUAGES
}

/** A new text for the file, with the file's byte-order mark if it has one. */
export function encodeSource({ bytes }: Pick<SourceFile, 'bytes'>, text: string): Buffer {
  return Buffer.from(bytes.toString('utf8', 0, 3) === BOM ? BOM + text : text)
}

/** Why a file cannot be read, as the rest of a sentence about it. */
export type Unreadable = string

/** Without semicolons, one that starts a line protects that line, and must not go with the statement above. */
function moveLeadingSemicolons(statements: Node[], text: string): void {
  statements.forEach((statement, index) => {
    const next = statements[index + 1]
    if (next?.start !== statement.end || text[statement.end - 1] !== ';') return
    const ending = getDescendants(statement, ({ end }) => end === statement.end).filter(
      ({ end }) => end === statement.end,
    )
    const innermost = ending.at(-1)!
    const parts = Math.max(...getChildren(innermost).map(({ end }) => end), innermost.start)
    const last = parts + /^\w*([\s,]*[)}])*/.exec(text.slice(parts, statement.end))![0].length
    if (!text.slice(last, statement.end).includes('\n')) return
    next.start -= 1
    for (const node of ending) node.end = last
  })
}

/** Returns whether the tree is within the limit. */
function linkParents(node: Node, text: string, level = 0): boolean {
  if (node.type === 'BlockStatement' || node.type === 'Program') moveLeadingSemicolons(node.body, text)
  if (node.type === 'SwitchCase') moveLeadingSemicolons(node.consequent, text)
  return getChildren(node).every((child) => {
    child.parent = node
    return level < MAX_DEPTH && linkParents(child, text, level + 1)
  })
}

export function readSource(path: string, bytes: Buffer): SourceFile | Unreadable {
  const language = LANGUAGES[extname(path)]
  if (!language) return 'is not JavaScript or TypeScript'
  if (bytes.length > MAX_BYTES) return `is larger than the limit of ${MAX_BYTES / 1_000_000} MB`
  const text = new TextDecoder().decode(bytes)
  const hasMarkup = language === 'markup'
  const { code, lang } = hasMarkup ? extractScripts(text) : { code: text, lang: language }
  const tooDeep = `is nested past the limit of ${MAX_DEPTH} levels`
  if (mayOverflowParser(code, lang.endsWith('x'))) return tooDeep
  const options = { lang, sourceType: 'module', astType: 'ts', range: true } as const
  const { program, comments, errors } = oxcParser().parseSync(path, code, options)
  if (errors.length > 0) return isUtf8(bytes) ? 'has a syntax error' : 'is not UTF-8'
  if (!linkParents(program, text)) return tooDeep
  const file = { path, bytes, text, program, comments, hasMarkup }
  files.set(program, file)
  return file
}

/** Gives nothing for a file that cannot be read. */
export function parseSource(path: string, bytes: Buffer): SourceFile | undefined {
  const file = readSource(path, bytes)
  if (typeof file !== 'string') return file
  debug.skipped(path, `it ${file}`)
  return undefined
}

export function getFile(node: Node): SourceFile {
  return node.parent ? getFile(node.parent) : files.get(node)!
}

export function getText(node: Node): string {
  return getFile(node).text.slice(node.start, node.end)
}

/** Line and column start at 1. */
export function getOffset({ text }: SourceFile, line: number, column: number): number | undefined {
  let start = 0
  for (let passed = 1; passed < line; passed++) {
    start = text.indexOf('\n', start) + 1
    if (start === 0) return undefined
  }
  return start + column - 1
}
