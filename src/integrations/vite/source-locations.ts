import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { unescape as decode } from 'node:querystring'
import type { SourceMapInput } from '@jridgewell/trace-mapping'
import { normalizePath, type DevEnvironment, type EnvironmentModuleNode, type ViteDevServer } from 'vite'
import type { Location } from '../../core/finding.ts'
import { createLocator, type Frame, type Locate } from '../../core/places/locations.ts'
import { isDependency, relativePath } from '../../core/places/paths.ts'
import { originalPosition } from '../../dev-server/original-position.ts'

/** Somewhere that runs an environment's modules. */
export interface Runner {
  environment: DevEnvironment
  /** The lines that it puts above a module's code. */
  lineOffset: number
}

function browserModule({ environments, config }: ViteDevServer, address: string): EnvironmentModuleNode | undefined {
  if (!URL.canParse(address)) return undefined
  const { pathname, search } = new URL(address)
  const path = pathname.startsWith(config.base) ? pathname.slice(config.base.length - 1) : pathname
  const query = search
    .slice(1)
    .split('&')
    .filter((part) => part && !/^(t=\d+|import=?|browserv=\d+)$/.test(part))
    .join('&')
  const url = decode(query ? `${path}?${query}` : path)
  const { urlToModuleMap, idToModuleMap } = environments.client.moduleGraph
  return (
    urlToModuleMap.get(url) ??
    idToModuleMap.get(url.replace(/^\/@fs(\/(?=\w:))?/, '')) ??
    idToModuleMap.get(config.root + url)
  )
}

function serverModule(runners: Runner[], id: string): [module?: EnvironmentModuleNode, lineOffset?: number] {
  for (const { environment, lineOffset } of runners) {
    const module = environment.moduleGraph.getModuleById(id) ?? environment.moduleGraph.getModuleById(decode(id))
    if (module?.transformResult) return [module, lineOffset]
  }
  return []
}

function originalPlace({ file, transformResult }: EnvironmentModuleNode, frame: Frame): Frame | undefined {
  const map = transformResult?.map
  if (!file || !transformResult) return undefined
  if (!map?.mappings) return { ...frame, file }
  const position = originalPosition(transformResult.code, map as SourceMapInput & object, frame)
  if (!position) return undefined
  const { source, line, column } = position
  const path = normalizePath(source.replace(/\?.*/, '') || file)
  return {
    file: /^(\w:)?\//.test(path) ? path : posix.join(posix.dirname(file), path),
    line,
    column,
    name: frame.name,
  }
}

/** Maps stacks to the original source. Only a module that Vite has transformed can be named, whatever a stack says. */
export function createSourceLocator(
  server: ViteDevServer,
  root = server.config.root,
  runners: () => Runner[] = () => [],
): Locate {
  const { cacheDir } = server.config
  return createLocator((frame): Location | undefined => {
    const inBrowser = /^https?:/.test(frame.file)
    const [module, lineOffset = 0] = inBrowser
      ? [browserModule(server, frame.file)]
      : serverModule(runners(), frame.file)
    const line = frame.line - lineOffset
    if (!module?.file || line < 1 || isDependency(module.file, cacheDir)) return undefined
    // Not every virtual module marks itself as one: Solid's hot-update wrapper calls each component.
    if (!existsSync(module.file)) return undefined
    const place = originalPlace(module, { ...frame, line })
    return place && { ...place, file: relativePath(root, place.file) }
  })
}
