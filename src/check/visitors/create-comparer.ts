import { Comparer } from '../../core/visitors/compare.ts'
import { readSourceWords, type SourceWords } from '../../analysis/modules/source-words.ts'

/** It names only the fields that the source spells out. The source is read for the first finding that names one. */
export function createComparer(root: string): Comparer {
  let words: SourceWords | undefined
  return new Comparer((field) => (words ??= readSourceWords(root)).app.has(field))
}
