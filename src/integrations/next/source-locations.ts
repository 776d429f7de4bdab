import { statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { normalize } from 'pathe'
import { createDebugger } from '../../core/debug.ts'
import type { Location } from '../../core/finding.ts'
import { createLocator, type Frame, type Locate } from '../../core/places/locations.ts'
import { isDependency, relativePath } from '../../core/places/paths.ts'
import { originalPosition } from '../../dev-server/original-position.ts'
import type { Place } from './generated.ts'
import type { Project } from './project.ts'
import { findInChunks } from './turbopack-chunks.ts'
import { compilations } from './webpack-compilations.ts'

const debug = createDebugger('next')

const OWN_DIRECTORY = dirname(fileURLToPath(import.meta.url))

function findInCompilations({ file, line, column }: Frame): Place | undefined {
  const [, id] = /^webpack-internal:\/\/\/(.*)/.exec(file) ?? []
  if (!id || id.includes('/node_modules/')) return undefined
  const generated = compilations().find(id) ?? compilations().find(decodeURIComponent(id))
  return generated && { generated, line, column }
}

/** Both bundlers call an import as `(0, module.name)(…)`. A stack then points at the arguments, and not at the name. */
function mapPosition({ generated: { code, map }, line, column }: Place): ReturnType<typeof originalPosition> {
  const before = code.split('\n', line)[line - 1]?.slice(0, column) ?? ''
  const callee = /\(0, ?([^()]+)\)\($/.exec(before)?.[1]
  if (!callee) return originalPosition(code, map, { line, column })
  const name = /([\w$]+)(?:"\])?$/.exec(callee)?.[1]
  return originalPosition(
    code,
    map,
    { line, column: column - callee.length - 1 },
    name === 'default' ? undefined : name,
  )
}

/** Maps stacks to the original source. Only a module that the bundler has compiled can be named, whatever a stack says. */
export function createSourceLocator(
  { root, bundler }: Project,
  output: string,
  onFile: (file: string) => void,
): Locate {
  function locate(frame: Frame): Location | undefined {
    const place = bundler === 'webpack' ? findInCompilations(frame) : findInChunks(frame, output)
    const position = place && mapPosition(place)
    if (!position) return undefined
    const { line, column } = position
    const source = place.generated.file ?? position.source
    const path = normalize(source.startsWith('file:') ? fileURLToPath(source) : resolve(root, source))
    if (isDependency(path, OWN_DIRECTORY) || !statSync(path).isFile()) return undefined
    onFile(path)
    return { file: relativePath(root, path), line, column, name: frame.name }
  }

  return createLocator((frame) => {
    try {
      return locate(frame)
    } catch (error) {
      // Next.js's own modules have no file, and a page may outlive its chunks.
      debug.caught(`map a frame of ${frame.file}`, error)
      return undefined
    }
  })
}
