import * as v from 'valibot'
import type { RuleId, Severity } from './finding.ts'
import { IMPACTS, type Impact } from './impact.ts'
import { RULE_IDS } from './registry.ts'
import type { PageConfig } from './protocol/page.ts'
import type { Position } from './protocol/view.ts'
import { DEFAULT_SETTINGS, type Settings } from './settings.ts'
import { snapshotKey } from './keys/snapshot.ts'

/** Globs, relative to the project, and regular expressions. */
export type FilterPattern = string | RegExp | readonly (string | RegExp)[] | null

export interface IgnoreOptions {
  /** A key prefix, matched as TanStack Query's filters match it. */
  queryKey: readonly unknown[]
  /**
   * Match this key alone, and not the keys under it.
   * @default false
   */
  exact?: boolean
  /** The rules to silence. Without it, all are. */
  rules?: readonly RuleId[]
  /** Why, for the next reader. */
  reason?: string
}

export interface TestOptions {
  /**
   * `'hydrated'` judges only the tests that load a page: they render a route, prefetch, hydrate or render on the server.
   * @default 'hydrated' in a project that depends on a router or a framework, and otherwise 'all'
   */
  scope?: 'all' | 'hydrated'
  /** Where the run's JSON report goes. */
  outputFile?: string
  /** A committed file of known findings, which then fail nothing. `PREFETCH_GUARD_UPDATE=1` rewrites it. */
  baseline?: string
  /**
   * Also judge the navigations that a test makes.
   * @default false
   */
  navigations?: boolean
}

export interface Options {
  /**
   * The queries to leave alone.
   * @default []
   */
  ignore?: readonly (readonly unknown[] | IgnoreOptions)[]
  /** Changes a rule's severity. Only errors fail a test. */
  rules?: Partial<Record<RuleId, Severity | 'off'>>
  /** Turns an error into a warning where a visitor is known to have seen less than this. */
  minImpact?: Impact
  /**
   * The size of one query's data, as JSON, above which `oversized-prefetch` reports it.
   * @default 128_000
   */
  maxPrefetchBytes?: number
  /**
   * The size of all the data that one page sends, as JSON, above which `oversized-prefetch` reports it.
   * @default 512_000
   */
  maxPageBytes?: number
  /** A committed file of known findings, which are then shown nowhere and fail nothing. The overlay's Accept adds to it. */
  baseline?: string
  /**
   * The badge and panel in the page.
   * @default { position: 'bottom-left' }, or 'bottom-right' under Next.js
   */
  overlay?: boolean | { position?: Position }
  /** The files to instrument. Without it, every file outside `node_modules` that imports the query library is. */
  include?: FilterPattern
  /** The files to leave alone. */
  exclude?: FilterPattern
  test?: TestOptions
}

export interface ResolvedOptions
  extends Pick<Options, 'include' | 'exclude' | 'baseline'>, Pick<PageConfig, 'overlay'> {
  settings: Settings
  test: TestOptions
}

const POSITIONS: Position[] = ['bottom-left', 'bottom-right', 'top-left', 'top-right']

const mustBe = (what: string) => (issue: v.BaseIssue<unknown>) => `must be ${what}, but is ${issue.received}.`
const quoted = (values: readonly string[]): string => values.map((value) => `'${value}'`).join(', ')
const oneOf = <const Values extends readonly string[]>(values: Values) =>
  v.picklist(values, mustBe(`one of ${quoted(values)}`))

function only<const Entries extends v.ObjectEntries>(entries: Entries, what = 'an object') {
  return v.pipe(
    v.custom<object>((input) => !Array.isArray(input), mustBe(what)),
    v.strictObject(entries, (issue) => {
      if (issue.expected === 'never') return `is not known. The valid names are ${quoted(Object.keys(entries))}.`
      return issue.expected === 'Object' ? mustBe(what)(issue) : 'is required.'
    }),
  )
}

const Path = v.pipe(v.string(mustBe('a path')), v.nonEmpty(mustBe('a path')))
const Bytes = v.pipe(
  v.number(mustBe('a number of bytes')),
  v.finite(mustBe('finite')),
  v.minValue(1, mustBe('at least 1')),
)
const Flag = v.boolean(mustBe('true or false'))
const Glob = v.union([v.string(), v.instance(RegExp)])
const Pattern = v.nullish(v.union([Glob, v.array(Glob)], mustBe('a glob, a RegExp or an array of them')))
const Key = v.array(v.unknown(), mustBe("a query key, such as ['account']"))
const IgnoreObject = only(
  {
    queryKey: Key,
    exact: v.optional(Flag),
    rules: v.optional(v.array(oneOf(RULE_IDS), mustBe('an array of rule ids'))),
    reason: v.optional(v.string(mustBe('text'))),
  },
  "a query key, such as ['account'], or { queryKey }",
)
const OverlayObject = only({ position: v.optional(oneOf(POSITIONS)) }, 'true, false or { position }')
const Level = v.optional(oneOf(['error', 'warn', 'off']))

const OptionsSchema = only({
  ignore: v.optional(
    v.array(
      v.lazy((entry) => (Array.isArray(entry) ? Key : IgnoreObject)),
      mustBe("an array of query keys, such as [['account']]"),
    ),
  ),
  rules: v.optional(only(Object.fromEntries(RULE_IDS.map((id) => [id, Level])))),
  minImpact: v.optional(oneOf(IMPACTS)),
  maxPrefetchBytes: v.optional(Bytes),
  maxPageBytes: v.optional(Bytes),
  baseline: v.optional(Path),
  overlay: v.optional(v.lazy((overlay) => (typeof overlay === 'boolean' ? v.boolean() : OverlayObject))),
  include: Pattern,
  exclude: Pattern,
  test: v.optional(
    only({
      scope: v.optional(oneOf(['all', 'hydrated'])),
      outputFile: v.optional(Path),
      baseline: v.optional(Path),
      navigations: v.optional(Flag),
    }),
  ),
})

export function resolveOptions(options: Options, position: Position = 'bottom-left'): ResolvedOptions {
  const { issues } = v.safeParse(OptionsSchema, options)
  if (issues) {
    const problems = issues.map(
      (issue) => `${issue.path ? `The option "${v.getDotPath(issue)}"` : 'The argument'} ${issue.message}`,
    )
    throw new Error(`[prefetch-guard] ${problems.join('\n')}`)
  }
  const {
    ignore = [],
    rules = {},
    maxPrefetchBytes = DEFAULT_SETTINGS.maxPrefetchBytes,
    maxPageBytes = DEFAULT_SETTINGS.maxPageBytes,
    overlay = true,
    test = {},
  } = options
  const entries = ignore.map((entry) => ('queryKey' in entry ? entry : { queryKey: entry }))
  return {
    include: options.include,
    exclude: options.exclude,
    baseline: options.baseline,
    overlay: overlay && { position: (overlay !== true && overlay.position) || position },
    settings: {
      ignore: entries.map((entry) => ({ ...entry, queryKey: snapshotKey(entry.queryKey) })),
      rules,
      minImpact: options.minImpact,
      maxPrefetchBytes,
      maxPageBytes,
    },
    test,
  }
}
