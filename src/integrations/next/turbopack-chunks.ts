// Turbopack writes each chunk to disk, with a map beside it that has a section for each module.
import { readFileSync, statSync } from 'node:fs'
import { findSourceMap } from 'node:module'
import { posix } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { EncodedSourceMap } from '@jridgewell/trace-mapping'
import { LRUCache } from 'lru-cache'
import { normalize } from 'pathe'
import type { Frame } from '../../core/places/locations.ts'
import type { Generated, Place } from './generated.ts'

interface Section extends Generated {
  map: EncodedSourceMap
  /** The lines above it in its chunk. */
  offset: number
}

type ChunkMap = EncodedSourceMap | { sections: { offset: { line: number }; map: EncodedSourceMap }[] }

const MOST_BYTES = 50_000_000
const chunks = new LRUCache<string, { lines: string[]; sections: Section[] }>({ maxSize: MOST_BYTES })

function listSections(map: ChunkMap, lines: string[]): Section[] {
  const parts = 'sections' in map ? map.sections : [{ offset: { line: 0 }, map }]
  return parts.map(({ offset: { line }, map: own }, index) => ({
    map: own,
    offset: line,
    code: lines.slice(line, parts[index + 1]?.offset.line).join('\n'),
  }))
}

function readChunk(path: string): NonNullable<ReturnType<typeof chunks.get>> {
  const { size, mtimeMs } = statSync(`${path}.map`)
  const version = `${path} ${size} ${mtimeMs}`
  let chunk = chunks.get(version)
  if (!chunk) {
    const lines = readFileSync(path, 'utf8').split('\n')
    chunk = { lines, sections: listSections(JSON.parse(readFileSync(`${path}.map`, 'utf8')), lines) }
    chunks.set(version, chunk, { size })
  }
  return chunk
}

function placeIn(sections: Section[], line: number, column: number): Place | undefined {
  const section = sections.findLast(({ offset }) => offset < line)
  return section && { generated: section, line: line - section.offset, column }
}

function isCurrent({ sources: [source], sourcesContent }: EncodedSourceMap): boolean {
  return readFileSync(new URL(source!), 'utf8') === sourcesContent?.[0]
}

/** A hot update runs one module's code alone. It is the chunk's too, once that has been written again. */
function placeInUpdate(path: string, id: string, { file, line, column }: Frame): Place | undefined {
  const inline = file.startsWith('file:') ? findSourceMap(file)?.payload : undefined
  if (inline) return placeIn(listSections(inline as ChunkMap, []), line, column)
  const { lines, sections } = readChunk(path)
  const start = lines.findIndex((text) => text.includes(`${JSON.stringify(id)},`) && text.endsWith('{'))
  const place = start < 0 ? undefined : placeIn(sections, start + line, column)
  return place && isCurrent((place.generated as Section).map) ? place : undefined
}

/** The file behind a frame. An asset prefix or a base path may stand before `/_next/`. */
function chunkPath(file: string, output: string): string | undefined {
  if (file.startsWith('file:')) return normalize(fileURLToPath(file))
  if (!/^https?:/.test(file)) return normalize(file)
  const [, asset] = /\/_next\/(static\/.*)/.exec(new URL(file).pathname) ?? []
  return asset && posix.join(output, decodeURIComponent(asset))
}

/** Reads nothing outside `output`, whatever a stack says. It throws if the chunk has gone. */
export function findInChunks(frame: Frame, output: string): Place | undefined {
  const path = chunkPath(frame.file, output)
  // A chunk is named after the folder that its modules share, and a package's maps are the largest.
  if (!path || !posix.normalize(path).startsWith(`${output}/`) || posix.basename(path).includes('node_modules'))
    return undefined
  const id = /^(file|https?):/.test(frame.file) ? new URL(frame.file).searchParams.get('id') : null
  return id ? placeInUpdate(path, id, frame) : placeIn(readChunk(path).sections, frame.line, frame.column)
}
