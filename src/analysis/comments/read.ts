import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { NO_COMMENTS, type CommentsIn, type FileComments, type IgnoreComment } from '../../core/comments.ts'
import { createDebugger } from '../../core/debug.ts'
import { MARKER, parseDirective, type Directive, type InvalidComment } from './directive.ts'
import { parseOutline, type PlacedComment } from './outline.ts'

const debug = createDebugger('comments')

type LineAt = (offset: number) => number

export function createLineFinder(text: string): LineAt {
  const breaks = [...text.matchAll(/\r\n|\r|\n/g)].map(({ index }) => index)
  return (offset) => breaks.findLastIndex((index) => index < offset) + 2
}

function placeDirective(
  { scope, ...said }: Directive,
  comment: PlacedComment,
  lineAt: LineAt,
): IgnoreComment | InvalidComment {
  const { start, previous, next } = comment
  if (scope === 'file') return { ...said, firstLine: 1, lastLine: Infinity }
  // It would seem to be about its own line, and would silence the next.
  if (previous && lineAt(previous.end - 1) === lineAt(start))
    return { problem: 'it follows code, and must stand on a line of its own above it' }
  if (!next) return { problem: 'no statement follows it' }
  return { ...said, firstLine: lineAt(next.start), lastLine: lineAt(next.end - 1) }
}

/** `name` is how the file is shown, and its extension tells the language. */
export function readComments(name: string, bytes: Buffer): FileComments {
  if (!bytes.includes(MARKER)) return NO_COMMENTS
  const outline = parseOutline(name, bytes)
  if (!outline)
    return { comments: [], faults: [`${name} could not be parsed, so its ${MARKER} comments silence nothing.`] }
  const lineAt = createLineFinder(outline.text)
  const [comments, faults]: [IgnoreComment[], string[]] = [[], []]
  for (const comment of outline.comments) {
    const directive = parseDirective(comment.value)
    if (!directive) continue
    const placed = 'problem' in directive ? directive : placeDirective(directive, comment, lineAt)
    if ('problem' in placed)
      faults.push(`The comment at ${name}:${lineAt(comment.start)} silences nothing, because ${placed.problem}.`)
    else comments.push(placed)
  }
  return { comments, faults }
}

export function hashContent(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('base64')
}

/** Reads each file once, so one reader serves one load or test, whose lines hold only for the source that it met. */
export function createCommentReader(resolvePath: (place: { file: string }) => string): CommentsIn {
  const known = new Map<string, FileComments>()
  function read(file: string): FileComments {
    try {
      const bytes = readFileSync(resolvePath({ file }))
      return { ...readComments(file, bytes), version: hashContent(bytes) }
    } catch (error) {
      // A source map may name a file that does not exist.
      debug.caught(`read the comments of ${file}`, error)
      return NO_COMMENTS
    }
  }
  return (file) => {
    if (!known.has(file)) known.set(file, read(file))
    return known.get(file)!
  }
}
