// A file's comments, each with the code that it stands above.
import { extname } from 'node:path'
import { htmlParser } from '../lazy.ts'
import { getChildren, type Node } from '../syntax/ast.ts'
import { parseSource } from '../syntax/source-file.ts'

export interface TextRange {
  start: number
  end: number
}

export interface PlacedComment extends TextRange {
  value: string
  /** The statement, element, list item or property that comes next in the same block. */
  next?: TextRange
  /** The one that came before it. */
  previous?: TextRange
}

export interface Outline {
  /** Without a byte-order mark. */
  text: string
  comments: PlacedComment[]
}

const FRONT_MATTER = /^(\s*---)([\s\S]*?\n)---/

function isBlank(node: Node): boolean {
  if (node.type === 'JSXExpressionContainer') return node.expression.type === 'JSXEmptyExpression'
  return node.type === 'JSXText' && node.value.trim() === ''
}

function findNeighbours(node: Node, comment: TextRange): Pick<PlacedComment, 'next' | 'previous'> {
  const children = getChildren(node)
    .filter((child) => !isBlank(child))
    .sort((a, b) => a.start - b.start)
  const around = children.find(({ start, end }) => start <= comment.start && comment.end <= end)
  if (around) return findNeighbours(around, comment)
  return {
    previous: children.findLast(({ end }) => end <= comment.start),
    next: children.find(({ start }) => start >= comment.end),
  }
}

function findMarkupComments(text: string): PlacedComment[] {
  const comments: PlacedComment[] = []
  const open: TextRange[] = []
  let waiting: PlacedComment[] = []
  const parser = new (htmlParser().Parser)(
    {
      oncomment(value) {
        const comment = { value, start: parser.startIndex, end: parser.endIndex + 1 }
        comments.push(comment)
        waiting.push(comment)
      },
      onopentag() {
        open.push({ start: parser.startIndex, end: text.length })
        for (const comment of waiting) comment.next = open.at(-1)
        waiting = []
      },
      onclosetag() {
        const element = open.pop()
        if (element) element.end = parser.endIndex + 1
        waiting = []
      },
    },
    { recognizeSelfClosing: true, decodeEntities: false, lowerCaseTags: false },
  )
  parser.end(text)
  return comments
}

/** An Astro component's front matter is TypeScript that may `return`. The blanking keeps every offset. */
function extractFrontMatter(text: string): Buffer {
  const [, fence = '', code = ''] = FRONT_MATTER.exec(text) ?? []
  return Buffer.from(' '.repeat(fence.length) + code.replace(/\breturn\b(?=[ \t]+[\w(])/g, 'throw '))
}

/** Gives nothing for a file that cannot be parsed. */
export function parseOutline(path: string, bytes: Buffer): Outline | undefined {
  const astro = extname(path) === '.astro' ? new TextDecoder().decode(bytes) : undefined
  const file = astro === undefined ? parseSource(path, bytes) : parseSource(`${path}.ts`, extractFrontMatter(astro))
  if (!file) return undefined
  const comments = file.comments.map((comment) => ({ ...comment, ...findNeighbours(file.program, comment) }))
  return {
    text: astro ?? file.text,
    comments: file.hasMarkup ? [...comments, ...findMarkupComments(file.text)] : comments,
  }
}
