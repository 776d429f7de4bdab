import { createHash } from 'node:crypto'
import type { FileEdit } from '../analysis/file-edit.ts'

/** All that one fix changes. */
export interface Edit {
  /** The same for all findings that share the edit. */
  id: string
  files: FileEdit[]
}

export function identify(files: FileEdit[]): Edit {
  const hash = createHash('sha256')
  for (const { path, before, after } of files)
    hash
      .update(`${path}\0`)
      .update(before ?? 'new')
      .update('\0')
      .update(after)
  return { id: hash.digest('base64url'), files }
}
