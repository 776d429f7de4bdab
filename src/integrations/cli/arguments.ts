import { parseArgs } from 'node:util'
import { CheckError, firstLine } from '../../check/check-error.ts'
import {
  DEFAULTS,
  GUEST,
  resolveCheckOptions,
  type CheckOptions,
  type ResolvedCheckOptions,
} from '../../check/options.ts'

type Name = Exclude<keyof CheckOptions, 'urls' | 'cwd'> | 'json' | 'help' | 'version'

/** A flag's value, as the help names it, and its meaning. A value that ends in `…` may be repeated. */
const FLAGS: Record<Name, [value: string, meaning: string]> = {
  all: ['', 'Check every route of the app. The default, when no URL is named.'],
  changed: ['[ref]', 'Check only the routes whose modules differ from this Git ref, or from HEAD.'],
  exclude: ['<glob>…', 'Never request such a path, and do not miss its route.'],
  crawl: ['', 'Follow links, in place of the route table.'],
  maxPages: ['<n>', `Where a crawl stops. The default is ${DEFAULTS.maxPages}.`],
  navigate: ['', 'Also reach the routes by clicking their links.'],
  start: ['<command>', 'Start the dev server with this command, and stop it at the end.'],
  url: ['<origin>', "The dev server's address. Without it and --start, the project's own is started."],
  as: ['<name=file>…', 'Also load each route as this visitor, from a Playwright storage state.'],
  cookie: ['<name=value>…', 'Send a cookie.'],
  storageState: ['<file>', 'Start from a Playwright storage state.'],
  baseline: ['<file>', 'Known findings, which fail nothing. PREFETCH_GUARD_UPDATE=1 rewrites the file.'],
  maxWarnings: ['<n>', 'Exit 1 when there are more warnings than this.'],
  fix: ['', 'Apply the safe edits, and keep those that new loads verify.'],
  unsafe: ['', 'With --fix or --fix-dry-run, take the unsafe edits too.'],
  fixDryRun: ['', 'Print those edits, and write nothing.'],
  timeout: ['<n>', `How many seconds one route may take. The default is ${DEFAULTS.timeout}.`],
  workers: ['<n>', `How many routes load side by side. Here ${DEFAULTS.workers}, or 1 with a session.`],
  shard: ['<index/total>', 'Check only a part of the routes, such as 1/3.'],
  json: ['', 'Print the JSON report to standard output.'],
  help: ['', 'Show this text.'],
  version: ['', 'Show the version.'],
}
const MERGE_FLAGS = ['baseline', 'maxWarnings', 'json']

const toKebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
const spell = (name: string): string => `--${toKebab(name)}`

export const HELP = `Usage: prefetch-guard check [options] [urls…]
       prefetch-guard merge [--baseline <file>] [--max-warnings <n>] [--json] <reports…>

check loads the app's routes in headless Chrome, and reports their prefetch findings.
merge makes one result of the JSON reports of all shards.

${Object.entries(FLAGS)
  .map(([name, [value, meaning]]) => `  ${`${spell(name)} ${value}`.padEnd(24)} ${meaning}`)
  .join('\n')}

Exit codes: 0 no errors, 1 errors, 2 something could not be checked.
The browser comes from CHROME_PATH, then PATH, then Playwright.`

export interface Command {
  name: 'check' | 'merge'
  /** For `merge`, `urls` are the reports. */
  options: ResolvedCheckOptions
  json: boolean
}

function parseVisitors(given: string[]): Record<string, string> {
  const visitors = given
    .filter((text) => text !== GUEST)
    .map((text) => /^([^=]*)=?(.*)$/s.exec(text)!.slice(1) as [string, string])
  const twice = visitors.find(([name], index) => visitors.findIndex(([other]) => other === name) < index)
  if (twice) throw new Error(`--as names "${twice[0]}" twice. Give each visitor a name of their own.`)
  return Object.fromEntries(visitors)
}

function parseFlags(args: string[]): { flags: Partial<Record<Name, unknown>>; positionals: string[] } {
  const options = Object.entries(FLAGS).map(([name, [value]]) => [
    toKebab(name),
    {
      type: value ? 'string' : 'boolean',
      multiple: value.endsWith('…'),
      ...((name === 'help' || name === 'version') && { short: name[0] }),
    },
  ])
  // Node has no flag with an optional value. No ref starts with a slash or a dash.
  const spelled = args.map((arg, index) =>
    arg === '--changed' && /^[-/]/.test(args[index + 1] ?? '-') ? '--changed=HEAD' : arg,
  )
  const { values, positionals } = parseArgs({
    args: spelled,
    allowPositionals: true,
    options: Object.fromEntries(options),
  })
  const flags = Object.entries(FLAGS).flatMap(([name, [kind]]) => {
    const value: unknown = Reflect.get(values, toKebab(name))
    return value === undefined ? [] : [[name, kind === '<n>' && /^\d+$/.test(String(value)) ? Number(value) : value]]
  })
  return { flags: Object.fromEntries(flags), positionals }
}

function parse(args: string[]): Command | 'help' | 'version' {
  const { flags, positionals } = parseFlags(args)
  const [name, ...urls] = positionals
  const { help, version, json, as, ...options } = flags
  if (help || version) return help ? 'help' : 'version'
  if (name === undefined) throw new Error('The command is missing: prefetch-guard check.')
  if (name !== 'check' && name !== 'merge')
    throw new Error(`"${name}" is not a command. There are "check" and "merge".`)
  const foreign = Object.keys(flags).find((flag) => !MERGE_FLAGS.includes(flag))
  if (name === 'merge' && foreign) throw new Error(`${spell(foreign)} is a flag of check, and not of merge.`)
  if (name === 'merge' && urls.length === 0) throw new Error("merge needs the files of the shards' reports.")
  return {
    name,
    json: json === true,
    options: resolveCheckOptions({ ...options, urls, as: as && parseVisitors(as as string[]) }, spell),
  }
}

export function parseArguments(args: string[]): ReturnType<typeof parse> {
  try {
    return parse(args)
  } catch (error) {
    throw new CheckError(firstLine(error).replace(/ To specify .*/, ''), 'See prefetch-guard --help.')
  }
}
