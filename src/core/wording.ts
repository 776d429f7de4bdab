// A rule words a finding once. That gives its full text, and the parts that a list of many findings can share.
import type { QueryFacts } from './facts/collector.ts'
import { quoteKey } from './phrases.ts'

export interface Phrase {
  full: string
  /** As it reads for any query. */
  general: string
}

/** A list holds whole sentences, each of which may be shared on its own. */
export type Text = string | Phrase | readonly Text[]

export function nameQueryFunction(query: QueryFacts): Phrase {
  return { full: `query function of ${quoteKey(query)}`, general: 'query function' }
}

function toPhrases(text: Text): Phrase[] {
  if (typeof text === 'string') return text ? [{ full: text, general: text }] : []
  return 'full' in text ? [text] : text.flatMap(toPhrases)
}

/** A template in which a query stands for its key in the full text, and for "the query" in the general one. */
export function phrase(strings: TemplateStringsArray, ...values: (Text | QueryFacts)[]): Phrase {
  const slots = values.map((value) =>
    typeof value === 'object' && 'key' in value ? [{ full: quoteKey(value), general: 'the query' }] : toPhrases(value),
  )
  const fill = (form: keyof Phrase): string =>
    String.raw({ raw: strings }, ...slots.map((slot) => slot.map((part) => part[form]).join(' ')))
  return { full: fill('full'), general: fill('general') }
}

export function formatText(text: Text): string {
  return toPhrases(text)
    .map(({ full }) => full.trim())
    .join(' ')
}

export function listGeneralParts(text: Text): string[] {
  return toPhrases(text).map(({ general }) => general.trim().replace(/^./, (first) => first.toUpperCase()))
}
