// What of a finding may be committed: the words that the source spells out. All else is data.
import type { Json } from '../../core/events.ts'
import { isUnlikeAName } from '../../core/keys/credentials.ts'
import { REDACTED, redactKey } from '../../core/keys/redact.ts'
import { ANY, splitUrl, type BaselineEntry } from './entry.ts'
import { readSourceWords, type SourceWords } from '../../analysis/modules/source-words.ts'

type IsSpelled = (text: string) => boolean

export interface Mask {
  maskPath(path: string): string
  /** `params` are the values in its page's URL, which are data even where the source spells them. */
  maskEntry(found: BaselineEntry, params?: readonly string[]): BaselineEntry
}

const URL_START = /^(?:\/|https?:\/\/)/

function maskUrl(url: string, isSpelled: IsSpelled): string {
  const keep = (text: string): string => (text === '' || isSpelled(text) ? text : ANY)
  const [segments, parameters] = splitUrl(url)
  const query = parameters.map((text) => (text.includes('=') ? `${keep(text.split('=')[0]!)}=${ANY}` : ANY))
  return segments.map(keep).join('/') + (query.length > 0 ? `?${query.join('&').replaceAll('*=*', ANY)}` : '')
}

/** A name that is put together, such as `user-17` or `posts.list`, is kept up to its first piece of data. */
function maskName(name: string, isSpelled: IsSpelled): string {
  if (/[/?]/.test(name)) return maskUrl(name, isSpelled)
  const data = [...name.matchAll(/[^\s.:_-]+/g)].find(([word]) => !isSpelled(word))
  return data ? name.slice(0, data.index) + ANY : name
}

function maskValue(value: Json, isSpelled: IsSpelled, isName = false): Json {
  if (typeof value === 'number') return ANY
  if (typeof value === 'string') {
    if (URL_START.test(value)) return maskUrl(value, isSpelled)
    return isSpelled(value) ? value : isName ? maskName(value, isSpelled) : ANY
  }
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map((inner: Json) => maskValue(inner, isSpelled))
  const fields = Object.entries(value).map(([field, inner]): [string, Json] =>
    isSpelled(field) ? [field, maskValue(inner, isSpelled)] : [ANY, ANY],
  )
  return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1)))
}

/** The source is read at the first use, and once. */
export function createMask(root: string): Mask {
  let words: SourceWords | undefined
  const getWords = (): SourceWords => (words ??= readSourceWords(root))
  function isSpelledIn(part: 'app' | 'tests', text: string): boolean {
    return /\p{L}/u.test(text) && !text.includes(REDACTED) && getWords()[part].has(text)
  }
  const isInApp: IsSpelled = (text) => isSpelledIn('app', text)
  const maskPath = (path: string): string => maskUrl(path, isInApp)

  function maskEntry(found: BaselineEntry, params: readonly string[] = []): BaselineEntry {
    // With no source, the entry would be all `*`, and would hide new findings.
    if (!getWords().hasSource)
      throw new Error(
        `[prefetch-guard] Cannot update the baseline, since ${root} holds no source. Check the project out there.`,
      )
    const queryKey = redactKey(found.queryKey).map((part, index) => {
      if (index > 0 || (typeof part === 'string' && URL_START.test(part)))
        return maskValue(part, (text) => isInApp(text) && !params.includes(text))
      // A query that only a test defines still needs a name.
      const isTestName = typeof part === 'string' && !isUnlikeAName(part) && isSpelledIn('tests', part)
      return isTestName && !part.includes('/') ? part : maskValue(part, isInApp, true)
    })
    return { ...found, queryKey }
  }

  return { maskPath, maskEntry }
}
