import { LRUCache } from 'lru-cache'
import { parseSource, type SourceFile } from '../../analysis/syntax/source-file.ts'

/** A draft's text is checked, tidied and weighed, and then written again for the next load of its page. */
const parses = new LRUCache<string, SourceFile>({ maxSize: 1_500_000, sizeCalculation: (_, name) => name.length })

/** The file as it would be with this text. Gives nothing if that could not be read. */
export function asEdited({ path }: SourceFile, text: string): SourceFile | undefined {
  const name = `${path}\0${text}`
  const file = parses.get(name) ?? parseSource(path, Buffer.from(text))
  if (file) parses.set(name, file)
  return file
}
