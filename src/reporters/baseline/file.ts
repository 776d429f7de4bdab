import { readFileSync } from 'node:fs'
import { legacyHookDecode as decode } from '@exodus/bytes/encoding-lite.js'
import * as v from 'valibot'
import { writeFileAtomic } from '../../analysis/lazy.ts'
import type { QueryKey } from '../../core/events.ts'
import { formatKey } from '../../core/keys/format.ts'
import { REDACTED, redactText } from '../../core/keys/redact.ts'
import { plural } from '../../core/phrases.ts'
import { ANY, getEntryId, type BaselineEntry } from './entry.ts'
import { migrateEntries } from './migration.ts'
import { splitLines } from '../excerpt.ts'
import { inert, getErrorMessage } from '../../core/text.ts'
import { lockFile } from './lock.ts'

const VERSION = 2
const STALE_LISTED = 10

const BaselineSchema = v.object({
  version: v.picklist([1, VERSION]),
  entries: v.array(
    v.object({
      in: v.string(),
      rule: v.string(),
      queryKey: v.custom<QueryKey>(Array.isArray, 'Expected an array'),
      file: v.string(),
      project: v.optional(v.string()),
      afterClick: v.optional(v.literal(true)),
      orFile: v.optional(v.string()),
    }),
  ),
})

export function isUpdatingBaseline(): boolean {
  return ['1', 'true'].includes(process.env.PREFETCH_GUARD_UPDATE ?? '')
}

function parse(bytes: Buffer, root: string): BaselineEntry[] {
  const text = decode(bytes)
  if (text.includes('\uFFFD')) throw new Error('it is neither UTF-8 nor UTF-16. Save it as UTF-8.')
  if (text.includes('\0')) throw new Error('it may be UTF-16 with no byte-order mark. Save it as UTF-8.')
  const conflict = splitLines(text).findIndex((line) => /^(<{7}|={7}|>{7})/.test(line))
  if (conflict >= 0)
    throw new Error(
      `it has merge-conflict marks at line ${conflict + 1}. Resolve the conflict, keeping both sides' entries.`,
    )
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch (error) {
    throw new Error(
      `it is not valid JSON (${redactText(getErrorMessage(error))}). Repair it, or delete it and record it again.`,
    )
  }
  if (v.is(v.object({ version: v.pipe(v.number(), v.gtValue(VERSION)) }), json)) {
    throw new Error(
      `it has version ${json.version}, which is newer than version ${VERSION} that this release reads. Upgrade vite-plugin-prefetch-guard.`,
    )
  }
  const result = v.safeParse(BaselineSchema, json)
  if (result.success) {
    const { version, entries } = result.output
    return version === VERSION ? entries : migrateEntries(entries, root)
  }
  throw new Error(
    `it is not a baseline (at ${v.getDotPath(result.issues[0]) ?? 'the top'}: ${result.issues[0].message}).`,
  )
}

/** Returns nothing when the file does not exist yet. Its entries name files from `root`. */
export function readBaseline(path: string, root: string): BaselineEntry[] | undefined {
  try {
    return parse(readFileSync(path), root)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw new Error(inert(`[prefetch-guard] Cannot read the baseline ${path}: ${getErrorMessage(error)}`))
  }
}

/** Sorted, with an entry on each line, so that a diff shows one line for each finding. */
function serialize(byId: Map<string, BaselineEntry>): string {
  const lines = [...byId.keys()].sort().map((id) => {
    const { helperFiles: _, ...stored } = byId.get(id)!
    const fields = Object.entries(stored).map(
      ([name, value]) => `"${name}": ${JSON.stringify(value).replaceAll('\uFFFD', '\\ufffd')}`,
    )
    return `\n    { ${fields.join(', ')} }`
  })
  return `{\n  "version": ${VERSION},\n  "entries": [${lines.join(',')}${lines.length > 0 ? '\n  ' : ''}]\n}\n`
}

/** Whether a run would have met the entry's finding, were it still there. */
export type WasSought = (entry: BaselineEntry) => boolean

/** Adds entries that have been masked, and drops the others that were sought. Returns those that the file now has. */
export function updateBaseline(
  path: string,
  root: string,
  masked: BaselineEntry[],
  wasSought: WasSought,
): BaselineEntry[] {
  const unlock = lockFile(path)
  try {
    const kept = (readBaseline(path, root) ?? []).filter((entry) => !wasSought(entry))
    // An old entry that is kept may stand for more than its new form does.
    const byId = new Map([...masked, ...kept].map((entry) => [getEntryId(entry), entry]))
    writeFileAtomic().sync(path, serialize(byId))
    return [...byId.values()]
  } finally {
    unlock()
  }
}

/** Lists the entries that a run should have met and did not. */
export function listStaleEntries(known: BaselineEntry[], met: Set<BaselineEntry>, wasSought: WasSought): string[] {
  const stale = known.filter((entry) => !met.has(entry) && wasSought(entry))
  if (stale.length === 0) return []
  const describe = (entry: BaselineEntry): string =>
    inert(
      `  ${entry.rule} ${formatKey(entry.queryKey).replaceAll(REDACTED, ANY)} at ${entry.file || 'no file'} in ${entry.in}`,
    )
  return [
    'These baseline entries no longer match anything. Run with PREFETCH_GUARD_UPDATE=1 to drop them:',
    ...stale.slice(0, STALE_LISTED).map(describe),
    ...(stale.length > STALE_LISTED
      ? [`  and ${plural(stale.length - STALE_LISTED, 'more entry', 'more entries')}`]
      : []),
  ]
}
