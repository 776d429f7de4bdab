// What several findings of one rule say alike, so that it is printed once.
import type { Finding } from '../audit/finding.ts'
import { groupBy } from '../audit/group-by.ts'
import { formatKey } from '../audit/keys/format.ts'

export interface SharedText {
  /** What all of the texts say. */
  common: string
  /** What some of them say. */
  notes: string[]
  /** For each text, what is left of it. A number is the index of a note. */
  rests: (string | number)[][]
}

/** Code and quotations may hold full stops. */
const SENTENCE = /(?:`[^`]*`|"[^"`]*"|[^.]|\.(?! ))+\.?/g

function sentencesOf(text: string): string[] {
  return (text.match(SENTENCE) ?? []).map((sentence) => sentence.trim())
}

/** The text as it would read for any query. */
export function withoutKey(text: string, { queryKey }: Pick<Finding, 'queryKey'>): string {
  const key = `\`${formatKey(queryKey)}\``
  const reworded = text
    .replaceAll(`function of ${key}`, 'function')
    .replaceAll(`hook reads ${key}`, 'hook reads another key')
  return sentencesOf(reworded.replaceAll(key, 'the query'))
    .map((sentence) => sentence.replace(/^the/, 'The'))
    .join(' ')
}

export function shareText(texts: readonly string[]): SharedText {
  const all = texts.map(sentencesOf)
  const uses = all.flatMap((sentences, index) => [...new Set(sentences)].map((sentence) => ({ sentence, index })))
  const users = [...groupBy(uses, ({ sentence }) => sentence)].map(([sentence, own]) => ({ sentence, own }))
  const common = users.filter(({ own }) => own.length === texts.length).map(({ sentence }) => sentence)
  const some = users.filter(({ own }) => own.length > 1 && own.length < texts.length)
  // Sentences that always come together are one note.
  const notes = [...groupBy(some, ({ own }) => own.map(({ index }) => index).join()).values()].map((together) =>
    together.map(({ sentence }) => sentence),
  )
  const noteOf = new Map(notes.flatMap((sentences, note) => sentences.map((sentence) => [sentence, note] as const)))
  return {
    common: common.join(' '),
    notes: notes.map((sentences) => sentences.join(' ')),
    rests: all.map((sentences) => [
      ...new Set(sentences.filter((one) => !common.includes(one)).map((one) => noteOf.get(one) ?? one)),
    ]),
  }
}
