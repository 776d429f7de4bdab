import { shared } from '../probe/global.ts'
import type { Generated } from './source-locations.ts'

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

/** The latest output of each of webpack's compilers, whose maps exist only in memory. */
class Compilations {
  readonly #latest = new Map<Compiler, (id: string) => Generated | undefined>()
  readonly #busy = new Set<Compiler>()

  get isBusy(): boolean {
    return this.#busy.size > 0
  }

  follow(compiler: Compiler): void {
    const { invalid, failed, done } = compiler.hooks
    invalid.tap('prefetch-guard', () => this.#busy.add(compiler))
    failed.tap('prefetch-guard', () => this.#busy.delete(compiler))
    done.tap('prefetch-guard', ({ compilation }) => {
      this.#busy.delete(compiler)
      this.#latest.set(compiler, readerOf(compilation))
    })
  }

  /** The code that runs under this module id. */
  find(id: string): Generated | undefined {
    for (const read of this.#latest.values()) {
      const generated = read(id)
      if (generated) return generated
    }
    return undefined
  }
}

function readerOf({ modules, chunkGraph, codeGenerationResults }: Compilation): (id: string) => Generated | undefined {
  let byId: Map<unknown, Module> | undefined
  const known = new Map<string, Generated | undefined>()
  function read(id: string): Generated | undefined {
    byId ??= new Map(Array.from(modules, (module) => [chunkGraph.getModuleId(module), module]))
    const module = byId.get(id)
    const source = module && codeGenerationResults.get(module).sources.get('javascript')
    const map = source?.map()
    return map ? { code: String(source!.source()), map, file: module!.resource?.replace(/\?.*/, '') } : undefined
  }
  return (id) => (known.has(id) ? known : known.set(id, read(id))).get(id)
}

export function compilations(): Compilations {
  return shared('vite-plugin-prefetch-guard:webpack', () => new Compilations())
}
