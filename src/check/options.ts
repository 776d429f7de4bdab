import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import * as v from 'valibot'
import { CheckError } from './check-error.ts'

export const GUEST = 'guest'

// A page spends much of its time waiting. Past a few, they only queue at the dev server, which has one thread.
export const DEFAULTS = { maxPages: 50, timeout: 30, workers: Math.min(availableParallelism() + 1, 6) }

/** The flags of `prefetch-guard check`, in camel case. */
export interface CheckOptions {
  /** URLs to load, by their paths. With `all`, they serve routes that no page links to. */
  urls?: string[]
  /**
   * Check every route of the app.
   * @default true, unless there are `urls` or `crawl`
   */
  all?: boolean
  /** Check only the routes whose modules differ from this Git ref. `true` means from `HEAD`. */
  changed?: boolean | string
  /** Globs of paths that are never requested. */
  exclude?: string[]
  /** Follow links, in place of the route table. */
  crawl?: boolean
  /**
   * Where a crawl stops.
   * @default 50
   */
  maxPages?: number
  /** Also reach the routes by clicking their links. */
  navigate?: boolean
  /** The address of the dev server. Without it and `start`, the project's own is started. */
  url?: string
  /** A command that starts the dev server. It is stopped at the end. */
  start?: string
  /** Each signed-in visitor's name, and their Playwright storage state. A guest always comes too. */
  as?: Record<string, string>
  /** Cookies to send, as `name=value`. */
  cookie?: string[]
  /** A Playwright storage state to start from. */
  storageState?: string
  /** The file of known findings, in place of the plugin's `baseline` option. */
  baseline?: string
  /** Fail above this many warnings. */
  maxWarnings?: number
  /**
   * How many seconds one route may take.
   * @default 30
   */
  timeout?: number
  /** How many routes load side by side. With a session, whose cookie may rotate, the default is 1. */
  workers?: number
  /** Check only a part of the routes, such as `1/3`. */
  shard?: string
  /** Apply the safe edits, and keep those that new loads verify. */
  fix?: boolean
  /** Only find the edits. */
  fixDryRun?: boolean
  /** With `fix` or `fixDryRun`, also take the unsafe edits. */
  unsafe?: boolean
  /**
   * The project's directory.
   * @default process.cwd()
   */
  cwd?: string
}

export interface Shard {
  /** From 1. */
  index: number
  total: number
}

const mustBe = (what: string) => (issue: v.BaseIssue<unknown>) => `must be ${what}, but is ${issue.received}.`
const Flag = v.optional(v.boolean(mustBe('true or false')), false)
const Text = v.pipe(v.string(mustBe('text')), v.nonEmpty(mustBe('text')))
const Texts = v.optional(v.array(Text, mustBe('an array')), [])

function wholeNumber(least: number) {
  const isValid = (input: unknown): boolean => Number.isInteger(input) && (input as number) >= least
  return v.optional(v.custom<number>(isValid, mustBe(`a whole number from ${least} up`)))
}

const isAddress = (text: string): boolean => /^https?:\/\//.test(text) && URL.canParse(text)
const toShard = (text: string): Shard => {
  const [index = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? []
  return { index, total }
}
const splitCookies = (headers: string[]): string[] =>
  headers.flatMap((header) => header.split(';').map((pair) => pair.trim())).filter(Boolean)

const ENTRIES = {
  urls: Texts,
  all: Flag,
  changed: v.optional(v.union([v.boolean(), v.pipe(Text, v.regex(/^[^-]/))], mustBe('a Git ref'))),
  exclude: v.optional(
    v.array(v.pipe(Text, v.regex(/^[/*{]/, mustBe('a glob such as /admin/**'))), mustBe('an array')),
    [],
  ),
  crawl: Flag,
  maxPages: wholeNumber(1),
  navigate: Flag,
  url: v.optional(v.pipe(Text, v.check(isAddress, mustBe('an address such as http://localhost:5173')))),
  start: v.optional(Text),
  as: v.optional(
    v.record(
      v.pipe(
        v.string(),
        v.regex(/^[\p{L}\p{N}_.@+ -]+$/u, 'must have the form name=file, such as member=member.json.'),
        v.notValue(GUEST, `names "${GUEST}", the visitor who has no storage state. Give this one another name.`),
      ),
      v.pipe(v.string(mustBe('a file')), v.nonEmpty('must have the form name=file, such as member=member.json.')),
      mustBe("an object, such as { member: 'member.json' }"),
    ),
  ),
  cookie: v.pipe(
    Texts,
    v.transform(splitCookies),
    v.everyItem((pair) => /^[^=\s]+=/.test(pair), 'must have the form name=value.'),
  ),
  storageState: v.optional(Text),
  baseline: v.optional(Text),
  maxWarnings: wholeNumber(0),
  timeout: wholeNumber(1),
  workers: wholeNumber(1),
  shard: v.optional(
    v.pipe(
      Text,
      v.check(
        (text) => toShard(text).index >= 1 && toShard(text).index <= toShard(text).total,
        mustBe('index/total, from 1/3 to 3/3 for three shards'),
      ),
      v.transform(toShard),
    ),
  ),
  fix: Flag,
  fixDryRun: Flag,
  unsafe: Flag,
  cwd: v.optional(Text),
} satisfies Record<keyof CheckOptions, v.GenericSchema>

const Schema = v.strictObject(ENTRIES, `is not known. The options are ${Object.keys(ENTRIES).join(', ')}.`)
type Parsed = v.InferOutput<typeof Schema>

export interface ResolvedCheckOptions extends Omit<
  Parsed,
  'changed' | 'cookie' | 'cwd' | 'fix' | 'fixDryRun' | 'maxWarnings' | 'timeout' | 'workers'
> {
  cwd: string
  changed?: string
  cookies: { name: string; value: string }[]
  fix?: 'write' | 'print'
  maxWarnings: number
  timeoutMs: number
  workers: number
}

function findConflict(options: Parsed, spell: (name: string) => string): string | undefined {
  const { all, changed, crawl, fix, fixDryRun, shard, unsafe } = options
  const both = (one: string, other: string): string => `${spell(one)} and ${spell(other)} cannot be used together.`
  if (fix && fixDryRun) return both('fix', 'fixDryRun')
  if (crawl && (all || changed)) return both('crawl', all ? 'all' : 'changed')
  if (fix && shard) return `${both('fix', 'shard')} An edit is verified on every route.`
  return unsafe && !fix && !fixDryRun ? `${spell('unsafe')} needs ${spell('fix')} or ${spell('fixDryRun')}.` : undefined
}

/** `spell` gives an option's name as the caller knows it. */
export function resolveCheckOptions(
  given: unknown,
  spell = (name: string): string => `The option "${name}"`,
): ResolvedCheckOptions {
  const { issues, output } = v.safeParse(Schema, given)
  const problem = issues
    ? `${spell(String(issues[0].path?.[0].key ?? 'object'))} ${issues[0].message}`
    : findConflict(output as Parsed, spell)
  if (problem) throw new CheckError(problem, '')
  const { changed, cookie, cwd, fix, fixDryRun, maxWarnings, timeout, workers, ...rest } = output as Parsed
  const hasSession = Object.keys(rest.as ?? {}).length + cookie.length > 0 || rest.storageState !== undefined
  return {
    ...rest,
    cwd: resolve(cwd ?? '.'),
    all: rest.all || Boolean(changed) || (rest.urls.length === 0 && !rest.crawl),
    changed: changed === true ? 'HEAD' : changed || undefined,
    cookies: cookie.map((pair) => ({ name: pair.split('=')[0]!, value: pair.slice(pair.indexOf('=') + 1).trim() })),
    fix: fix ? 'write' : fixDryRun ? 'print' : undefined,
    maxWarnings: maxWarnings ?? Infinity,
    timeoutMs: (timeout ?? DEFAULTS.timeout) * 1000,
    workers: workers ?? (hasSession ? 1 : DEFAULTS.workers),
  }
}
