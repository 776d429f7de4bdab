import { htmlParser } from '../lazy.ts'

export interface Scripts {
  /** The file with all but its scripts blanked out, so that offsets hold for both. */
  code: string
  lang: 'js' | 'jsx' | 'ts' | 'tsx'
}

/** The scripts of a Vue or Svelte component. */
export function extractScripts(text: string): Scripts {
  const scripts: Scripts = { code: '', lang: 'js' }
  let start: number | undefined
  const parser = new (htmlParser().Parser)(
    {
      onopentag(name, { lang, type }) {
        if (name !== 'script' || type?.includes('json')) return
        start = parser.endIndex + 1
        if (lang === 'ts' || lang === 'tsx' || lang === 'jsx') scripts.lang = lang
      },
      onclosetag(name, implied) {
        if (name !== 'script' || start === undefined) return
        if (!implied) scripts.code = `${scripts.code.padEnd(start)}${text.slice(start, parser.startIndex)}\n;`
        start = undefined
      },
    },
    { recognizeSelfClosing: true, decodeEntities: false },
  )
  parser.end(text)
  return scripts
}
