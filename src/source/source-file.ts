import { isUtf8 } from 'node:buffer'
import { extname } from 'node:path'
import type { Comment, Program } from 'oxc-parser'
import { childrenOf, type Node } from './ast.ts'
import { oxcParser } from './lazy.ts'
import { scriptsOf, type Scripts } from './scripts.ts'

export interface SourceFile {
  /** Absolute. */
  path: string
  bytes: Buffer
  /** Without a byte-order mark. */
  text: string
  program: Program
  comments: Comment[]
  /** A Vue or Svelte file, whose markup can use any top-level name. */
  hasMarkup: boolean
}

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

/** Latin-1 gives every byte back, whatever the real encoding is. */
function encodingOf(bytes: Buffer): BufferEncoding {
  return isUtf8(bytes) ? 'utf8' : 'latin1'
}

/** A new text for the file, in the file's own encoding. */
export function encodeLike({ bytes }: SourceFile, text: string): Buffer {
  return Buffer.from(bytes.toString('utf8', 0, 3) === BOM ? BOM + text : text, encodingOf(bytes))
}

function linkParents(node: Node): void {
  for (const child of childrenOf(node)) {
    child.parent = node
    linkParents(child)
  }
}

/** Gives nothing for a file with a syntax error. */
export function parseSource(path: string, bytes: Buffer): SourceFile | undefined {
  const language = LANGUAGES[extname(path)]
  if (!language) return undefined
  const decoded = bytes.toString(encodingOf(bytes))
  const text = decoded.startsWith(BOM) ? decoded.slice(1) : decoded
  const hasMarkup = language === 'markup'
  const { code, lang } = hasMarkup ? scriptsOf(text) : { code: text, lang: language }
  const { program, comments, errors } = oxcParser().parseSync(path, code, { lang, sourceType: 'module' })
  if (errors.length > 0) return undefined
  linkParents(program)
  const file = { path, bytes, text, program, comments, hasMarkup }
  files.set(program, file)
  return file
}

export function fileOf(node: Node): SourceFile {
  return node.parent ? fileOf(node.parent) : files.get(node)!
}

export function textOf(node: Node): string {
  return fileOf(node).text.slice(node.start, node.end)
}

/** Line and column start at 1. */
export function offsetAt({ text }: SourceFile, line: number, column: number): number | undefined {
  let start = 0
  for (let passed = 1; passed < line; passed++) {
    start = text.indexOf('\n', start) + 1
    if (start === 0) return undefined
  }
  return start + column - 1
}
