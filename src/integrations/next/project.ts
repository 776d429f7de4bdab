import { existsSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { compare } from 'compare-versions'
import { normalize } from 'pathe'
import { createDebugger } from '../../core/debug.ts'
import { parseFrames } from '../../core/places/locations.ts'
import { shared } from '../../runtime/probe/global.ts'
import { captureSite } from '../../runtime/probe/site.ts'
import { heading } from '../../reporters/terminal.ts'

const debug = createDebugger('next')

const OLDEST = { webpack: '15.0', turbopack: '15.3' }
const NEWEST_MAJOR = 16

export interface Project {
  /** The directory of `next.config`, with forward slashes. */
  root: string
  /** Absent when Next.js cannot be found from there. */
  version: string | undefined
  bundler: 'turbopack' | 'webpack'
}

export const getMajor = ({ version = '' }: Project): number => Number.parseInt(version)
export const isAtLeast = ({ version = '0' }: Project, oldest: string): boolean =>
  compare(version, `${oldest}.0-0`, '>=')

/** An object is given no phase, and `NODE_ENV` is the user's to set. Next.js marks the process that serves. */
export function isDevServer(): boolean {
  return Boolean(process.env['__NEXT_DEV_SERVER'] ?? process.env.NEXT_PRIVATE_WORKER)
}

/** `next dev apps/web` keeps its working directory, and tells a config nothing of the app's. */
export function configDirectory(): string {
  const file = parseFrames(captureSite()).findLast((frame) =>
    /[/\\]next\.config\.[\w.]+(\?.*)?$/.test(frame.file),
  )?.file
  const directory = file && dirname(file.startsWith('file:') ? fileURLToPath(file) : resolve(file))
  return normalize(realpathSync(directory && existsSync(directory) ? directory : '.'))
}

function versionAt(root: string): string | undefined {
  try {
    return createRequire(join(root, 'package.json'))('next/package.json').version
  } catch (error) {
    debug.caught(`find Next.js from ${root}`, error)
    return undefined
  }
}

export function findProject(root: string): Project {
  return { root, version: versionAt(root), bundler: process.env.TURBOPACK ? 'turbopack' : 'webpack' }
}

export function unsupportedReason(project: Project): string | undefined {
  const { root, version, bundler } = project
  if (!version) return `Found no Next.js in ${root}.`
  if (isAtLeast(project, OLDEST[bundler]) && getMajor(project) <= NEWEST_MAJOR) return undefined
  const where = bundler === 'turbopack' ? ' under Turbopack' : ''
  return `Found Next.js ${version}, but needs ${OLDEST[bundler]} to ${NEWEST_MAJOR}${where}.`
}

/** Next.js loads its config more than once. */
export function sayOnce(text: string): void {
  const said = shared('vite-plugin-prefetch-guard:next-said', () => new Set<string>())
  if (!said.has(text)) console.warn(heading(text))
  said.add(text)
}
