import { readFileSync } from 'node:fs'
import * as v from 'valibot'
import type { QueryKey } from '../audit/events.ts'
import { literal } from '../audit/keys/format.ts'
import { createMatcher, entryId, type BaselineEntry } from './baseline-entry.ts'
import { decodeJson } from './decode-json.ts'
import { linesOf } from './excerpt.ts'
import { inert, getErrorMessage } from './text.ts'
import { writeAtomically } from './write-file.ts'

const VERSION = 1

const BaselineSchema = v.object({
  version: v.literal(VERSION),
  entries: v.array(
    v.object({
      in: v.string(),
      rule: v.string(),
      queryKey: v.custom<QueryKey>(Array.isArray, 'Expected an array'),
      file: v.string(),
    }),
  ),
})

export function isUpdatingBaseline(): boolean {
  return ['1', 'true'].includes(process.env.PREFETCH_GUARD_UPDATE ?? '')
}

function parse(bytes: Uint8Array): BaselineEntry[] {
  let text: string
  try {
    text = decodeJson(bytes)
  } catch {
    throw new Error('it is neither UTF-8 nor UTF-16. Save it as UTF-8.')
  }
  const conflict = linesOf(text).findIndex((line) => /^(<{7}|={7}|>{7})/.test(line))
  if (conflict >= 0)
    throw new Error(
      `it has merge-conflict marks at line ${conflict + 1}. Resolve the conflict, keeping both sides' entries.`,
    )
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch (error) {
    throw new Error(`it is not valid JSON (${getErrorMessage(error)}). Repair it, or delete it and record it again.`)
  }
  if (v.is(v.object({ version: v.pipe(v.number(), v.gtValue(VERSION)) }), json)) {
    throw new Error(
      `it has version ${json.version}, which is newer than version ${VERSION} that this release reads. Upgrade vite-plugin-prefetch-guard.`,
    )
  }
  const result = v.safeParse(BaselineSchema, json)
  if (result.success) return result.output.entries
  throw new Error(
    `it is not a baseline (at ${v.getDotPath(result.issues[0]) ?? 'the top'}: ${result.issues[0].message}).`,
  )
}

/** Returns nothing when the file does not exist yet. */
export function readBaseline(path: string): BaselineEntry[] | undefined {
  try {
    return parse(readFileSync(path))
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw new Error(inert(`[prefetch-guard] Cannot read the baseline ${path}: ${getErrorMessage(error)}`))
  }
}

/** Sorted, with an entry on each line, so that a diff shows one line for each finding. */
function serialize(entries: BaselineEntry[]): string {
  const byId = new Map(entries.map((entry) => [entryId(entry), entry]))
  const lines = [...byId.keys()].sort().map((id) => {
    const fields = Object.entries(byId.get(id)!).map(([name, value]) => `"${name}": ${JSON.stringify(value)}`)
    return `\n    { ${fields.join(', ')} }`
  })
  return `{\n  "version": ${VERSION},\n  "entries": [${lines.join(',')}${lines.length > 0 ? '\n  ' : ''}]\n}\n`
}

/** Adds `found`, and drops the other entries of the scopes that were seen whole. Returns how many entries remain. */
export function updateBaseline(path: string, found: BaselineEntry[], wasSeenWhole: (scope: string) => boolean): number {
  // Read again at the last moment, since another shard may have written since this run began.
  const entries = [...(readBaseline(path) ?? []).filter((entry) => !wasSeenWhole(entry.in)), ...found]
  writeAtomically(path, serialize(entries))
  return new Set(entries.map(entryId)).size
}

/** Lists the entries that a run should have met and did not. */
export function staleEntryLines(
  known: BaselineEntry[],
  found: BaselineEntry[],
  wasSeenWhole: (scope: string) => boolean,
): string[] {
  const met = new Set(found.flatMap(createMatcher(known)))
  const stale = known.filter((entry) => wasSeenWhole(entry.in) && !met.has(entry))
  if (stale.length === 0) return []
  return [
    'These baseline entries no longer match anything. Run with PREFETCH_GUARD_UPDATE=1 to drop them:',
    ...stale.map((entry) =>
      inert(`  ${entry.rule} ${literal(entry.queryKey)} at ${entry.file || 'no file'} in ${entry.in}`),
    ),
  ]
}
