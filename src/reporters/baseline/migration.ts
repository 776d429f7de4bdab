// Version 1 kept data that had no digit, and its first releases pointed some findings at other files.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createDebugger } from '../../core/debug.ts'
import { REDACTED, redactKey, redactText } from '../../core/keys/redact.ts'
import { ANY, isRoute, type BaselineEntry } from './entry.ts'

const debug = createDebugger('baseline')

const STARTS_RENDER = /\b(?:render(?:Hook|To\w+)?|hydrateRoot)\(/

function findOtherFile(file: string, root: string): string | undefined {
  // The finding may have gained a location.
  if (file === '') return ANY
  try {
    // A hook in a package was put down to whoever started the render. Today it has no file.
    if (existsSync(join(root, file))) return STARTS_RENDER.test(readFileSync(join(root, file), 'utf8')) ? '' : undefined
    // The root was a framework's folder, such as Nuxt's `app`.
    return readdirSync(root)
      .map((folder) => `${folder}/${file}`)
      .find((moved) => existsSync(join(root, moved)))
  } catch (error) {
    debug.caught(`look for ${file}`, error)
    return undefined
  }
}

export function migrateEntries(entries: BaselineEntry[], root: string): BaselineEntry[] {
  const otherFiles = new Map(
    [...new Set(entries.map(({ file }) => file))].map((file) => [file, findOtherFile(file, root)]),
  )
  return entries.map((entry) => {
    const orFile = otherFiles.get(entry.file)
    return {
      ...entry,
      in: isRoute(entry.in) ? redactText(entry.in).replaceAll(REDACTED, ANY) : entry.in,
      queryKey: JSON.parse(JSON.stringify(redactKey(entry.queryKey)).replaceAll(REDACTED, ANY)),
      ...(orFile !== undefined && { orFile }),
    }
  })
}
