import type { Problem } from './events.ts'

// Control characters, line separators, direction overrides, and the start of a legacy GitHub Actions command.
const ACTIVE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]|(?<=##)\[/gu

/** Makes users' text inert: one line, with nothing in it that a terminal or a CI runner would obey. */
export function inert(text: string): string {
  return text.replace(ACTIVE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** For source code, whose indentation must survive. */
export function inertKeepingTabs(text: string): string {
  return text.split('\t').map(inert).join('\t')
}

export function describeProblem({ kind, detail }: Problem): string {
  if (kind === 'unsupported') {
    return `This version of ${detail} is not supported, so its queries are not checked. Versions 2.26 to 5 are.`
  }
  if (kind === 'unknown-adapter')
    return `${detail} is an adapter that the plugin does not know, so its queries are not checked.`
  const summary = detail
    .split('\n')
    .slice(0, 2)
    .map((line) => line.trim())
    .join(' ')
  return `The plugin hit a fault of its own, so findings may be missing. The app is not affected. ${summary}`
}

export function getErrorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
