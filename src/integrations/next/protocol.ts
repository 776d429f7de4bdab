// What the config, the loader, the page and the route check agree on. A loader runs in another process, so its options are JSON.
import type { FilterPattern } from '../../core/options.ts'
import type { PageConfig } from '../../core/protocol/page.ts'

export const OWN_PATH = '/__prefetch-guard/'
export const SOCKET_PATH = `${OWN_PATH}socket`
export const EDITOR_PATH = `${OWN_PATH}open-in-editor`

type PackedPattern = (string | { source: string; flags: string })[]

export interface LoaderOptions {
  side: 'browser' | 'server'
  root: string
  bundler: 'turbopack' | 'webpack'
  include: PackedPattern
  exclude: PackedPattern
  /** The absolute path of the module that starts the page's half. */
  pageModule: string
  socketPath: string
  page: PageConfig
}

/** One message on the socket, in either direction. */
export interface Envelope {
  event: string
  data: unknown
}

export function packPattern(pattern: FilterPattern | undefined): PackedPattern {
  return [pattern ?? []]
    .flat()
    .map((item) => (typeof item === 'string' ? item : { source: item.source, flags: item.flags }))
}

export function unpackPattern(pattern: PackedPattern): (string | RegExp)[] {
  return pattern.map((item) => (typeof item === 'string' ? item : new RegExp(item.source, item.flags)))
}
