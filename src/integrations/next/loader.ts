// The transform, as a loader for webpack and Turbopack. It sees a module before Next.js compiles its JSX and types.
import { createFilter } from '@rollup/pluginutils'
import { basename, dirname, relative } from 'pathe'
import { preloadForYarn } from '../../analysis/lazy.ts'
import { PROBE_SYMBOL } from '../../runtime/probe/global.ts'
import { inert, getErrorMessage } from '../../core/text.ts'
import { instrument, MENTIONS_LIBRARY } from '../../transform/instrument.ts'
import { unpackPattern, type LoaderOptions } from './protocol.ts'

interface LoaderContext {
  resourcePath: string
  getOptions(): LoaderOptions
  async(): (error: null, code: string, map?: object) => void
  emitWarning(warning: Error): void
}

/** By its path, since a package of the workspace may not be able to resolve this one by name. */
function startPageFrom(file: string, { pageModule, socketPath, page }: LoaderOptions): string {
  const specifier = JSON.stringify(`./${relative(dirname(file), pageModule)}`)
  return `import { start as __prefetchGuardStart } from ${specifier};__prefetchGuardStart(${JSON.stringify(socketPath)}, ${JSON.stringify(page)});`
}

async function transform(code: string, file: string, options: LoaderOptions): ReturnType<typeof instrument> {
  const { side, root, include, exclude } = options
  if (!MENTIONS_LIBRARY.test(code)) return undefined
  if (!createFilter(unpackPattern(include), unpackPattern(exclude), { resolve: root })(file)) return undefined
  await preloadForYarn()
  const shared = { sourcePath: file, marksLists: true }
  return side === 'server'
    ? instrument(code, { ...shared, probe: PROBE_SYMBOL.server })
    : instrument(code, { ...shared, probe: PROBE_SYMBOL.app, installation: startPageFrom(file, options) })
}

export default function loader(this: LoaderContext, code: string, map?: object): void {
  const done = this.async()
  const [file, options] = [this.resourcePath, this.getOptions()]
  // Turbopack 15 takes even an absolute path to start at the module's folder.
  const origin = { sources: [options.bundler === 'turbopack' ? basename(file) : file], sourcesContent: [code] }
  transform(code, file, options).then(
    // No line moves, so an earlier loader's map stays nearer to the truth than one that starts from its output.
    (result) => done(null, result?.code ?? code, map ?? (result && { ...result.map, ...origin })),
    (error: unknown) => {
      const text = `[prefetch-guard] Could not instrument this file, so its queries may go unchecked: ${getErrorMessage(error)}`
      this.emitWarning(new Error(inert(text)))
      done(null, code, map)
    },
  )
}
