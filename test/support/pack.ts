import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { npm, ROOT } from './processes.ts'

/** Packs the built plugin once for a run. */
export async function setup({ provide }) {
  const directory = mkdtempSync(join(tmpdir(), 'prefetch-guard-pack-'))
  await npm(ROOT, 'pack', '--ignore-scripts', '--pack-destination', directory)
  provide('tarball', join(directory, readdirSync(directory)[0]))
  return () => rmSync(directory, { recursive: true })
}
