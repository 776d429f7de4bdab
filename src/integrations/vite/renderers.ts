import type { DevEnvironment, ViteDevServer } from 'vite'
import type { Problem } from '../../core/events.ts'
import type { Renderers } from '../../dev-server/host.ts'
import { requestScope } from '../../runtime/server/request-scope.ts'
import { getRuntime, isNuxt } from './environment.ts'
import type { Runner } from './source-locations.ts'
import { WorkerLink } from './worker-link.ts'

/** Nuxt runs a second Vite server for its server's modules, which the one that serves pages finds here by their root. */
const nuxtRenderers = new Map<string, ViteRenderers>()

/** The places where a dev server's app may render: this process, and workers. */
export class ViteRenderers implements Renderers {
  readonly #inProcess: DevEnvironment[] = []
  readonly #links: WorkerLink[] = []
  /** The names of the environments that cannot be followed for want of `AsyncLocalStorage`. */
  readonly bareWorkers: string[] = []
  readonly #onProblem: (problem: Problem) => void

  constructor(server: ViteDevServer, onProblem: (problem: Problem) => void) {
    this.#onProblem = onProblem
    this.#add(server)
    if (isNuxt(server.config)) nuxtRenderers.set(server.config.root, this)
  }

  /** Returns whether `server` only supplies modules to the worker of another. */
  static join(server: ViteDevServer): boolean {
    const renderers = server.config.build.ssr ? nuxtRenderers.get(server.config.root) : undefined
    if (!renderers) return false
    for (const link of renderers.#links.splice(0)) link.close()
    renderers.#add(server)
    return true
  }

  get hasWorkers(): boolean {
    return this.#links.length > 0
  }

  /** `ssrLoadModule` can run any environment's modules here, which shows once it has loaded the library. */
  get rendersInProcess(): boolean {
    return this.#inProcess.length > 0 || requestScope().probe.isWatching()
  }

  readyWorkers(): WorkerLink[] {
    return this.#links.filter(({ isReady }) => isReady)
  }

  /** `startOffset` is that of Vite's own module runner. */
  runners(startOffset: number): Runner[] {
    const places = [...this.#links, ...this.#inProcess.map((environment) => ({ environment, lineOffset: undefined }))]
    return places.map(({ environment, lineOffset = startOffset }) => ({ environment, lineOffset }))
  }

  close(): void {
    for (const link of this.#links) link.close()
    for (const [root, renderers] of nuxtRenderers) if (renderers === this) nuxtRenderers.delete(root)
  }

  #add({ environments }: ViteDevServer): void {
    for (const environment of Object.values(environments)) {
      if (environment.config.consumer !== 'server') continue
      const host = getRuntime(environment)
      if (host === 'process') this.#inProcess.push(environment)
      else if (host === 'worker') this.#links.push(new WorkerLink(environment, this.#onProblem))
      else this.bareWorkers.push(environment.name)
    }
  }
}
