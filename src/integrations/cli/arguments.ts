import { availableParallelism } from 'node:os'
import { parseArgs } from 'node:util'
import { CheckError, firstLine } from '../../check/check-error.ts'
import type { Shard } from '../../check/shard.ts'

// A page spends much of its time waiting. Past a few, they only queue at the dev server, which has one thread.
const DEFAULTS = { maxPages: 50, timeoutSeconds: 30, workers: Math.min(availableParallelism() + 1, 6) }

const MERGE_FLAGS = ['baseline', 'max-warnings', 'json']

export const GUEST = 'guest'

export const HELP = `Usage: prefetch-guard check [options] [routes…]
       prefetch-guard merge [--baseline <file>] [--max-warnings <n>] [--json] <reports…>

Loads each route in headless Chrome and reports its prefetch findings. The default route is /.
merge makes one result of the JSON reports of all shards.

  --url <origin>          A running dev server. Without it, the project's own is started: Vite's, or next dev.
  --crawl                 Also follow same-origin links.
  --max-pages <n>         Where a crawl stops. The default is ${DEFAULTS.maxPages}.
  --navigate              Also reach the routes by clicking their links, and judge those navigations.
  --as <name=file>        Load each route as a guest and as this visitor, from a Playwright storage state, and
                          compare their answers. May be repeated.
  --fix                   Apply the safe edits, and keep each one that new loads prove.
  --unsafe                With --fix, also try the unsafe edits.
  --fix-dry-run           Fingerprint those diffs, and write nothing.
  --cookie <name=value>   Send a cookie. May be repeated.
  --storage-state <file>  Start from a Playwright storage state, for signed-in pages.
  --baseline <file>       Known findings, which fail nothing. PREFETCH_GUARD_UPDATE=1 rewrites the file.
  --max-warnings <n>      Exit 1 when there are more warnings than this.
  --timeout <seconds>     How long one route may take. The default is ${DEFAULTS.timeoutSeconds}.
  --workers <n>           How many routes load side by side. The default here is ${DEFAULTS.workers}.
  --shard <index/total>   Check only a part of the routes, such as 1/3.
  --json                  Fingerprint the JSON report to standard output.
  -h, --help              Show this text.

Exit codes: 0 no errors, 1 errors, 2 a route could not be audited.
The browser comes from CHROME_PATH, then PATH, then Playwright.`

export interface CheckOptions {
  command: 'check' | 'merge'
  /** For `merge`, the reports. */
  routes: string[]
  workers: number
  shard?: Shard
  url?: URL
  crawl: boolean
  maxPages: number
  navigate: boolean
  /** The signed-in visitors of `--as`. Absent without that flag. */
  visitors?: { name: string; file: string }[]
  fix?: 'write' | 'print'
  unsafe: boolean
  cookies: { name: string; value: string }[]
  storageState?: string
  baseline?: string
  maxWarnings: number
  timeoutMs: number
  json: boolean
}

const usageError = (reason: string): CheckError => new CheckError(reason, 'See prefetch-guard --help.')

function wholeNumber(flag: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined
  if (!/^\d+$/.test(text) || Number(text) < least)
    throw usageError(`--${flag} must be a whole number from ${least} up, but is "${text}".`)
  return Number(text)
}

function parseUrl(text: string): URL {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return new URL(text)
  throw usageError(`--url must be an address such as http://localhost:5173, but is "${text}".`)
}

function parseCookies(header: string): CheckOptions['cookies'] {
  return header
    .split(';')
    .filter((pair) => pair.trim())
    .map((pair) => {
      const [, name, value] = /^\s*([^=\s]+)=(.*)$/.exec(pair) ?? []
      if (name === undefined || value === undefined) throw usageError('--cookie must have the form name=value.')
      return { name, value: value.trim() }
    })
}

function parseVisitors(given: string[]): CheckOptions['visitors'] {
  const names = new Set<string>()
  return given.flatMap((text) => {
    const [, name = '', file] = /^([^=]*)(?:=(.*))?$/s.exec(text)!
    if (names.has(name)) throw usageError(`--as names "${name}" twice. Give each visitor a name of their own.`)
    names.add(name)
    if (name === GUEST && file !== undefined)
      throw usageError(`"${GUEST}" is the visitor who has no storage state. Give this one another name.`)
    if (name === GUEST) return []
    if (!/^[\p{L}\p{N}_.@+ -]+$/u.test(name) || !file)
      throw usageError('--as must have the form name=file, such as member=member.json.')
    return { name, file }
  })
}

function parseShard(text: string): Shard {
  const [index = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? []
  if (index >= 1 && index <= total) return { index, total }
  throw usageError(`--shard must be index/total, from 1/3 to 3/3 for three shards, but is "${text}".`)
}

function parseFlags(args: string[]) {
  const text = { type: 'string' } as const
  const flag = { type: 'boolean', default: false } as const
  try {
    return parseArgs({
      args,
      allowPositionals: true,
      options: {
        url: text,
        crawl: flag,
        'max-pages': text,
        navigate: flag,
        as: { ...text, multiple: true },
        fix: flag,
        unsafe: flag,
        'fix-dry-run': flag,
        cookie: { ...text, multiple: true },
        'storage-state': text,
        baseline: text,
        'max-warnings': text,
        timeout: text,
        workers: text,
        shard: text,
        json: flag,
        help: { ...flag, short: 'h' },
      },
    })
  } catch (error) {
    throw usageError(firstLine(error).replace(/ To specify .*/, ''))
  }
}

export function parseArguments(args: string[]): CheckOptions | 'help' {
  const { values, positionals } = parseFlags(args)
  const [command, ...routes] = positionals
  if (values.help) return 'help'
  if (command !== 'check' && command !== 'merge')
    throw usageError(
      command
        ? `"${command}" is not a command. There are "check" and "merge".`
        : 'The command is missing: prefetch-guard check.',
    )
  const foreign = Object.entries(values).find(([name, value]) => value && !MERGE_FLAGS.includes(name))
  if (command === 'merge' && foreign) throw usageError(`--${foreign[0]} is a flag of check, and not of merge.`)
  if (command === 'merge' && routes.length === 0) throw usageError("merge needs the files of the shards' reports.")
  if (values.fix && values.shard)
    throw usageError('--fix cannot be used with --shard, since its proof needs every route.')
  if (values.fix && values['fix-dry-run']) throw usageError('--fix and --fix-dry-run cannot be used together.')
  if (values.unsafe && !values.fix && !values['fix-dry-run']) throw usageError('--unsafe needs --fix or --fix-dry-run.')
  return {
    command,
    routes,
    workers: wholeNumber('workers', values.workers, 1) ?? DEFAULTS.workers,
    shard: values.shard === undefined ? undefined : parseShard(values.shard),
    url: values.url === undefined ? undefined : parseUrl(values.url),
    crawl: values.crawl,
    maxPages: wholeNumber('max-pages', values['max-pages'], 1) ?? DEFAULTS.maxPages,
    navigate: values.navigate,
    visitors: values.as && parseVisitors(values.as),
    unsafe: values.unsafe,
    fix: values.fix ? 'write' : values['fix-dry-run'] ? 'print' : undefined,
    cookies: (values.cookie ?? []).flatMap(parseCookies),
    storageState: values['storage-state'],
    baseline: values.baseline,
    maxWarnings: wholeNumber('max-warnings', values['max-warnings'], 0) ?? Infinity,
    timeoutMs: (wholeNumber('timeout', values.timeout, 1) ?? DEFAULTS.timeoutSeconds) * 1000,
    json: values.json,
  }
}
