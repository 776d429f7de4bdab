import { statSync } from 'node:fs'
import { createDebugger } from '../core/debug.ts'
import { nameIn } from '../autofix/apply.ts'
import { createMatcher, type BaselineEntry, type MatchEntry } from '../reporters/baseline/entry.ts'
import { readBaseline } from '../reporters/baseline/file.ts'
import { getErrorMessage } from '../core/text.ts'

const debug = createDebugger('dev-server')

export interface BaselineState {
  /** Absolute. */
  path: string
  /** Absent while the file is missing or damaged. */
  entries?: BaselineEntry[]
  /** Why the file cannot be read. */
  damage?: string
}

export type CurrentBaseline = () => BaselineState & { match: MatchEntry }

function getFileVersion(path: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(path)
    return `${ino} ${size} ${mtimeMs}`
  } catch (error) {
    debug.caught(`find the baseline ${path}`, error)
    return 'none'
  }
}

function read(path: string, root: string): BaselineState {
  try {
    return { path, entries: readBaseline(path, root) }
  } catch (error) {
    return { path, damage: getErrorMessage(error).replace('[prefetch-guard] ', '') }
  }
}

export function baselineProblem({ path, entries, damage }: BaselineState, root: string): string | undefined {
  if (damage) return `${damage} Until then it hides nothing.`
  if (entries) return undefined
  return `The baseline \`${nameIn(root, path)}\` does not exist yet. Accept a finding in the overlay to create it.`
}

/** Follows the file that the `baseline` option names. It is parsed again only when it has changed. */
export function followBaseline(path: string, root: string): CurrentBaseline {
  let latest: { version: string; state: ReturnType<CurrentBaseline> } | undefined
  return () => {
    const version = getFileVersion(path)
    if (latest?.version !== version) {
      const state = read(path, root)
      latest = { version, state: { ...state, match: createMatcher(state.entries ?? []) } }
    }
    return latest.state
  }
}
