import { statSync } from 'node:fs'
import { entryId, type BaselineEntry } from '../report/baseline-entry.ts'
import { readBaseline } from '../report/baseline.ts'
import { messageOf } from '../report/text.ts'

export interface BaselineState {
  /** Absolute. */
  path: string
  /** Absent while the file is missing or damaged. */
  entries?: BaselineEntry[]
  /** Why the file cannot be read. */
  damage?: string
}

export type CurrentBaseline = () => BaselineState & { ids: ReadonlySet<string> }

function versionOf(path: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(path)
    return `${ino} ${size} ${mtimeMs}`
  } catch {
    return 'none'
  }
}

function read(path: string): BaselineState {
  try {
    return { path, entries: readBaseline(path) }
  } catch (error) {
    return { path, damage: messageOf(error).replace('[prefetch-guard] ', '') }
  }
}

/** Follows the file that the `baseline` option names. It is parsed again only when it has changed. */
export function followBaseline(path: string): CurrentBaseline {
  let latest: { version: string; state: ReturnType<CurrentBaseline> } | undefined
  return () => {
    const version = versionOf(path)
    if (latest?.version !== version) {
      const state = read(path)
      latest = { version, state: { ...state, ids: new Set(state.entries?.map(entryId)) } }
    }
    return latest.state
  }
}
