import { createDebugger } from '../../core/debug.ts'
import { shared } from '../../runtime/probe/global.ts'
import type { Generated } from './generated.ts'

const debug = createDebugger('next')

interface Source {
  source(): string | Buffer
  map(): Generated['map'] | null
}

interface Module {
  resource?: string
}

interface Compilation {
  modules: Iterable<Module>
  chunkGraph: { getModuleId(module: object): string | number | null }
  codeGenerationResults: { get(module: object): { sources: Map<string, Source> } }
}

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void
}

/** The little of webpack that is used here. */
export interface Compiler {
  hooks: { invalid: Hook<unknown>; failed: Hook<unknown>; done: Hook<{ compilation: Compilation }> }
}

/** By module id. */
type Outputs = Map<unknown, () => Generated | undefined>

/**
 * What webpack's compilers last wrote for each module, since its maps exist only in memory. Next.js drops an idle page
 * from the compilation, and that page's load may be judged again later.
 */
class Compilations {
  readonly #outputs: Outputs[] = []
  readonly #busy = new Set<Compiler>()

  get isBusy(): boolean {
    return this.#busy.size > 0
  }

  follow(compiler: Compiler): void {
    const { invalid, failed, done } = compiler.hooks
    const outputs: Outputs = new Map()
    this.#outputs.push(outputs)
    invalid.tap('prefetch-guard', () => this.#busy.add(compiler))
    failed.tap('prefetch-guard', () => this.#busy.delete(compiler))
    done.tap('prefetch-guard', ({ compilation }) => {
      this.#busy.delete(compiler)
      takeModules(compilation, outputs)
    })
  }

  /** The code that runs under this module id. */
  find(id: string): Generated | undefined {
    for (const outputs of this.#outputs) {
      const generated = outputs.get(id)?.()
      if (generated) return generated
    }
    return undefined
  }
}

/** Making a map is slow, and is left to whoever asks. */
function createReader(source: Source, file: string): () => Generated | undefined {
  let generated: Generated | undefined
  return () => {
    if (generated) return generated
    const map = source.map()
    return (generated = map ? { code: String(source.source()), map, file } : undefined)
  }
}

/** Takes the app's own modules. */
function takeModules({ modules, chunkGraph, codeGenerationResults }: Compilation, into: Outputs): void {
  for (const module of modules) {
    const file = module.resource?.replace(/\?.*/, '')
    if (!file || /[\\/]node_modules[\\/]/.test(file)) continue
    try {
      const source = codeGenerationResults.get(module).sources.get('javascript')
      if (source) into.set(chunkGraph.getModuleId(module), createReader(source, file))
    } catch (error) {
      // webpack throws for a module that is in no chunk, and so never runs.
      debug.caught(`read webpack's code for ${file}`, error)
    }
  }
}

export function compilations(): Compilations {
  return shared('vite-plugin-prefetch-guard:webpack', () => new Compilations())
}
