import { chmodSync, chownSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

/** A reader, or a crash, sees the old file or the new one and never a part. Its mode, and links to it, are kept. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const old = statSync(path, { throwIfNoEntry: false })
  const target = old ? realpathSync(path) : path
  const draft = `${target}.${process.pid}.tmp`
  mkdirSync(dirname(target), { recursive: true })
  try {
    writeFileSync(draft, content, { mode: old?.mode })
    if (old && process.getuid?.() === 0) chownSync(draft, old.uid, old.gid)
    if (old) chmodSync(draft, old.mode)
    renameSync(draft, target)
  } finally {
    rmSync(draft, { force: true })
  }
}
